// A point goes from its old quad into the plane by a bilinear map, and from there into its new quad by the inverse of
// one. Both are linear along edges, so the map stays continuous with the quads round the polygon.
#include "layout/quads/refill.h"

namespace nurbify {
namespace {

using FlatQuad = std::array<Vec2, 4>;

Vec2 bilinear(const FlatQuad& quad, const Vec2& uv) {
  const std::array<double, 4> weights = bilinear_weights(uv);
  return weights[0] * quad[0] + weights[1] * quad[1] + weights[2] * quad[2] + weights[3] * quad[3];
}

// For a convex quad and a point in it.
Vec2 inverse_bilinear(const FlatQuad& quad, const Vec2& point) {
  Vec2 uv(0.5, 0.5);
  for (int step = 0; step < 30; ++step) {
    const Vec2 miss = point - bilinear(quad, uv);
    if (miss.squaredNorm() < 1e-28) break;
    const Vec2 along_u = bilinear(quad, {1, uv.y()}) - bilinear(quad, {0, uv.y()});
    const Vec2 along_v = bilinear(quad, {uv.x(), 1}) - bilinear(quad, {uv.x(), 0});
    uv += Vec2(cross(miss, along_v), cross(along_u, miss)) / std::max(cross(along_u, along_v), 1e-12);
    uv = uv.cwiseMax(0).cwiseMin(1);
  }
  return uv;
}

// Negative outside the convex quad.
double depth_in(const FlatQuad& quad, const Vec2& point) {
  double depth = 1;
  for (int k = 0; k < 4; ++k) depth = std::min(depth, cross(quad[(k + 1) % 4] - quad[k], point - quad[k]));
  return depth;
}

}  // namespace

std::array<double, 4> bilinear_weights(const Vec2& uv) {
  const double u = uv.x(), v = uv.y();
  return {(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
}

void apply_refills(const std::vector<Refill>& refills, std::vector<Quad>& quads, std::vector<Place>& places) {
  std::vector<const Refill*> refill_of(quads.size());
  for (const Refill& refill : refills)
    for (const int quad : refill.old_quads) refill_of[quad] = &refill;
  std::vector<Quad> result;
  std::vector<int> number(quads.size());  // of the quad itself, or of the first that replaces it
  int nodes = 0;
  for (int quad = 0; quad < quads.size(); ++quad) {
    nodes = std::max(nodes, std::ranges::max(quads[quad]) + 1);
    number[quad] = static_cast<int>(result.size());
    if (!refill_of[quad]) result.push_back(quads[quad]);
  }
  for (const Refill& refill : refills) {
    for (const int quad : refill.old_quads) number[quad] = static_cast<int>(result.size());
    for (Quad quad : refill.new_quads) {
      for (int& node : quad)
        if (node < 0) node = nodes - 1 - node;
      result.push_back(quad);
    }
    nodes -= std::min(0, refill.flat.begin()->first);
  }

  for (Place& place : places) {
    const Refill* refill = refill_of[place.face];
    if (!refill) {
      place.face = number[place.face];
      continue;
    }
    const auto drawn = [&flat = refill->flat](const Quad& quad) {
      return FlatQuad{flat.at(quad[0]), flat.at(quad[1]), flat.at(quad[2]), flat.at(quad[3])};
    };
    const Vec2 point = bilinear(drawn(quads[place.face]), place.uv);
    const auto depth = [&](const Quad& quad) { return depth_in(drawn(quad), point); };
    const auto seat = std::ranges::max_element(refill->new_quads, {}, depth);
    place.face = number[place.face] + static_cast<int>(seat - refill->new_quads.begin());
    place.uv = inverse_bilinear(drawn(*seat), point);
  }
  quads = std::move(result);
}

}  // namespace nurbify
