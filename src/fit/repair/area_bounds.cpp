// The vector du x dv is a polynomial, so it can swing round quickly only where it is short. Keeping its part along the
// averaged normal above a share of its averaged length therefore turns a fold over, and opens a knife edge into a
// fillet. It asks nothing of angles, so long and skewed patches keep their shape.
#include "fit/repair/area_bounds.h"

#include "core/parallel.h"
#include "fit/repair/defects.h"

namespace nurbify {
namespace {

constexpr int taps = 3;  // of the average, on each side of a probe
constexpr double guarded_share = 0.5, first_share = 0.35, share_step = 0.05, greatest_share = 0.6;

// The number of probes between two taps.
int stride_for(int firmness) { return std::min(1 + firmness / 2, 5); }

std::vector<double> padded(std::vector<double> parameters, int margin) {
  const double first = parameters.front(), last = parameters.back(), before = 2 * (parameters[1] - first),
               after = 2 * (last - parameters.end()[-2]);
  for (int k = 1; k <= margin; ++k) {
    parameters.insert(parameters.begin(), first - k * before);
    parameters.push_back(last + k * after);
  }
  return parameters;
}

// A little outside a face it is that of the smooth neighbour, or zero if there is none.
Vec3 area_vector_near(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, Place place) {
  const bool periodic = faces[place.face].surface().u.periodic;
  for (int side = 0, crossed = 0; side < 4; side += periodic ? 2 : 1) {
    if (to_side_frame(side, place.uv).y() >= 0) continue;
    const FaceSide other = across[place.face][side];
    if (other.face < 0 || ++crossed > 2) return Vec3::Zero();
    place = {other.face, across_seam(side, other.side, place.uv)};
    side = -1;
  }
  const Tangents at = faces[place.face].tangents(place.uv);
  return at.du.cross(at.dv);
}

class ProbeGrid {
 public:
  ProbeGrid(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, int face, int margin)
      : margin_(margin),
        us_(padded(probe_parameters(faces[face].u()), margin)),
        vs_(padded(probe_parameters(faces[face].v()), margin)),
        areas_(us_.size() * vs_.size()) {
    parallel_for(areas_.size(), [&](std::size_t k) {
      const Vec3 area = area_vector_near(faces, across, {face, {us_[k / vs_.size()], vs_[k % vs_.size()]}});
      areas_[k] << area, area.norm();
    });
  }

  int rows() const { return static_cast<int>(us_.size()) - 2 * margin_; }
  int columns() const { return static_cast<int>(vs_.size()) - 2 * margin_; }
  Vec2 uv(int i, int j) const { return {us_[margin_ + i], vs_[margin_ + j]}; }

  // The area vector, and its length.
  const Eigen::Vector4d& at(int i, int j) const { return areas_[(margin_ + i) * vs_.size() + margin_ + j]; }

  Eigen::Vector4d average(int i, int j, int stride) const {
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    double weights = 1e-300;
    for (int a = -taps; a <= taps; ++a) {
      for (int b = -taps; b <= taps; ++b) {
        const Eigen::Vector4d& area = at(i + stride * a, j + stride * b);
        const double weight = area[3] > 0 ? (taps + 1 - std::abs(a)) * (taps + 1 - std::abs(b)) : 0;
        sum += weight * area;
        weights += weight;
      }
    }
    return sum / weights;
  }

 private:
  int margin_;
  std::vector<double> us_, vs_;
  std::vector<Eigen::Vector4d> areas_;
};

std::vector<AreaBound> bounds_of_face(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, int face,
                                      const Cells& cells, const std::vector<int>& firmness) {
  const SpanTable &u = faces[face].u(), &v = faces[face].v();
  const int firmest = std::ranges::max(std::span(firmness).subspan(cells.index({face, 0, 0}), u.size() * v.size()));
  if (firmest == unwatched) return {};
  const ProbeGrid grid(faces, across, face, taps * stride_for(firmest));
  std::vector<AreaBound> bounds;
  for (int i = 0; i < grid.rows(); ++i) {
    for (int j = 0; j < grid.columns(); ++j) {
      const Vec2 uv = grid.uv(i, j);
      const int cell = cells.index({face, u.find(uv.x()), v.find(uv.y())}), level = firmness[cell];
      if (level == unwatched) continue;
      const Eigen::Vector4d average = grid.average(i, j, stride_for(level));
      const Vec3 normal = average.head<3>().normalized();
      const double now = grid.at(i, j).head<3>().dot(normal);
      if (level > guarded) {
        const double share = std::min(first_share + share_step * (level - 1), greatest_share);
        bounds.push_back({{face, uv}, cell, normal, share * average[3]});
      } else if (now > 0) {
        bounds.push_back({{face, uv}, cell, normal, std::min(guarded_share * average[3], now)});
      }
    }
  }
  return bounds;
}

}  // namespace

std::vector<AreaBound> area_bounds(const std::vector<SurfaceEvaluator>& faces, const Adjacency& smooth_across,
                                   const Cells& cells, const std::vector<int>& firmness) {
  std::vector<std::vector<AreaBound>> by_face(faces.size());
  parallel_for(
      faces.size(), [&](int face) { by_face[face] = bounds_of_face(faces, smooth_across, face, cells, firmness); }, 2);
  std::vector<AreaBound> bounds;
  for (const std::vector<AreaBound>& some : by_face) bounds.insert(bounds.end(), some.begin(), some.end());
  return bounds;
}

}  // namespace nurbify
