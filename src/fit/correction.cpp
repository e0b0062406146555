#include "fit/correction.h"

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr int max_steps = 3, max_seams_crossed = 3;
constexpr double accuracy = 1e-3;

Vec3 derivative_along(const Tangents& at, const Vec2& direction) {
  return direction.x() * at.du + direction.y() * at.dv;
}

// The side on which the foot is stuck while the target lies beyond it, or -1.
int side_in_the_way(const Surface& surface, const FootPoint& foot, const Vec3& target) {
  if (foot.uv.minCoeff() > 0 && foot.uv.maxCoeff() < 1) return -1;
  int found = -1;
  double hardest = 1e-3 * foot.distance;
  for (int side = 0; side < 4; side += surface.u.periodic ? 2 : 1) {
    if (to_side_frame(side, foot.uv).y() > 0) continue;
    const double push = derivative_along(foot.at, inward_from_side(side)).normalized().dot(foot.at.point - target);
    if (push > hardest) {
      found = side;
      hardest = push;
    }
  }
  return found;
}

void set_residual(Sample& sample, const Tangents& at, const Vec3& normal) {
  const Vec3 offset = sample.point - at.point;
  sample.residual = std::copysign(offset.norm(), offset.dot(normal));
}

void correct_inside(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, Sample& sample) {
  Place& place = sample.place;
  for (int crossed = 0;; ++crossed) {
    const FootPoint foot = faces[place.face].foot_point(sample.point, place.uv, max_steps, accuracy);
    place.uv = foot.uv;
    const int side = side_in_the_way(faces[place.face].surface(), foot, sample.point);
    if (side >= 0 && across[place.face][side].face >= 0 && crossed < max_seams_crossed) {
      const FaceSide next = across[place.face][side];
      place = {next.face, across_seam(side, next.side, place.uv)};
      continue;
    }
    const Vec3 normal = foot.at.normal();
    set_residual(sample, foot.at, normal);
    sample.normal = side < 0 ? normal : Vec3::Zero();
    return;
  }
}

// The open side of the face that is nearest to the place, or -1.
int nearest_border(const Adjacency& across, const Place& place) {
  int found = -1;
  for (int side = 0; side < 4; ++side) {
    if (across[place.face][side].face >= 0) continue;
    if (found < 0 || to_side_frame(side, place.uv).y() < to_side_frame(found, place.uv).y()) found = side;
  }
  return found;
}

// The open side that follows, or goes before, an open side.
FaceSide next_on_border(const Adjacency& across, FaceSide current, bool forward) {
  for (;;) {
    current.side = (current.side + (forward ? 1 : 3)) % 4;
    if (across[current.face][current.side].face < 0) return current;
    current = across[current.face][current.side];
  }
}

void correct_on_border(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, int side, Sample& sample) {
  FaceSide border{sample.place.face, side};
  double t = to_side_frame(side, sample.place.uv).x();
  const auto tangents = [&](double where) {
    return faces[border.face].tangents(from_side_frame(border.side, {where, 0}));
  };
  Tangents at = tangents(t);
  for (int step = 0; step < max_steps + max_seams_crossed; ++step) {
    const Vec3 speed = derivative_along(at, along_side(border.side));
    const double move = std::clamp((sample.point - at.point).dot(speed) / (speed.squaredNorm() + 1e-300), -0.1, 0.1);
    if ((t == 0 && move < 0) || (t == 1 && move > 0)) {
      if (sample.crease_side >= 0) break;
      border = next_on_border(across, border, move > 0);
      t = 1 - t;
      at = tangents(t);
      continue;
    }
    const double next = std::clamp(t + move, 0.0, 1.0);
    const Tangents there = tangents(next);
    if ((sample.point - there.point).squaredNorm() >= (sample.point - at.point).squaredNorm()) break;
    t = next;
    at = there;
  }
  sample.place = {border.face, from_side_frame(border.side, {t, 0})};
  sample.normal.setZero();
  sample.tangent = t > 0 && t < 1 ? derivative_along(at, along_side(border.side)).normalized() : Vec3::Zero();
  set_residual(sample, at, at.normal());
}

void correct_place(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, Sample& sample) {
  const int side = sample.on_border ? nearest_border(across, sample.place) : sample.crease_side;
  if (side >= 0) {
    correct_on_border(faces, across, side, sample);
  } else {
    correct_inside(faces, across, sample);
  }
  if (sample.anchored) send_home(sample);
}

}  // namespace

void correct_places(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, std::vector<Sample>& samples) {
  parallel_for(samples.size(), [&](std::size_t i) { correct_place(faces, across, samples[i]); });
}

void correct_places(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, const std::vector<int>& chosen,
                    std::vector<Sample>& samples) {
  parallel_for(chosen.size(), [&](std::size_t i) { correct_place(faces, across, samples[chosen[i]]); });
}

}  // namespace nurbify
