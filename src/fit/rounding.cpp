// More fairing does not undo a fold: it shrinks, and so flattens a thin part to a knife edge. Here the normal is
// averaged over about a cell, and the derivatives are drawn toward vectors that are square to it and to each other, and
// as long as the average. That keeps the lengths, so a sharp turn opens into a round one.
#include "fit/rounding.h"

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr std::array gauss_points{0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558};
constexpr std::array gauss_weights{0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226};
constexpr double blur_step = 0.2;      // of a cell
constexpr double bending_share = 0.1;  // a crumpled part has too much area, and would buckle if it could not shrink

// The tangents a little outside a face are those of its neighbour, turned back into the face's own directions.
Tangents tangents_near(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, int face, const Vec2& uv) {
  for (int side = 0; side < 4; ++side) {
    const FaceSide other = across[face][side];
    if (other.face < 0 || to_side_frame(side, uv).y() >= 0) continue;
    Tangents at = faces[other.face].tangents(across_seam(side, other.side, uv));
    for (int turn = 0; turn < (other.side - side + 6) % 4; ++turn) at = {at.point, at.dv, -at.du};
    return at;
  }
  return faces[face].tangents(uv);
}

std::array<Vec3, 2> smooth_frame(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across,
                                 const Place& place, const Vec2& cell_size) {
  Vec3 normal = Vec3::Zero(), du = Vec3::Zero(), dv = Vec3::Zero();
  Vec2 speeds = Vec2::Zero();
  for (int i = -2; i <= 2; ++i) {
    for (int j = -2; j <= 2; ++j) {
      const Tangents at =
          tangents_near(faces, across, place.face, place.uv + blur_step * cell_size.cwiseProduct(Vec2(i, j)));
      const double weight = (3 - std::abs(i)) * (3 - std::abs(j)) / 81.0;
      normal += weight * at.du.cross(at.dv);
      du += weight * at.du;
      dv += weight * at.dv;
      speeds += weight * Vec2(at.du.norm(), at.dv.norm());
    }
  }
  normal.normalize();
  du = (du - du.dot(normal) * normal) / (speeds.x() + 1e-100);
  dv = (dv - dv.dot(normal) * normal) / (speeds.y() + 1e-100);
  // Half way to a right angle only, since the faces round an irregular node cannot all have one.
  const Vec3 first = (du + dv.cross(normal)).normalized();
  return {speeds.x() * (first + 0.9 * du).normalized(), speeds.y() * (normal.cross(first) + 0.9 * dv).normalized()};
}

}  // namespace

PointRows add_rounding(const std::vector<SurfaceEvaluator>& faces, const std::vector<SurfaceEvaluator>& present,
                       const Adjacency& across, const Cells& cells, const std::vector<std::vector<Rounding>>& roundings,
                       std::vector<CellFairing>& fairing) {
  std::vector<int> first_point{0};
  for (const SurfaceEvaluator& face : faces)
    first_point.push_back(first_point.back() + face.surface().u.count() * face.surface().v.count());
  PointRows pulls = PointRows::Zero(first_point.back(), 3);
  const auto round_cell = [&](const Cell& cell) {
    const SurfaceEvaluator& face = faces[cell.face];
    const Box2 box = cell_box(face, cell);
    double weight = 0;
    for (const Rounding& rounding : roundings[cell.face])
      if (rounding.box.intersects(box))
        weight += rounding.weight * rounding.box.intersection(box).volume() / box.volume();
    if (weight == 0) return;
    CellFairing& own = fairing[cells.index(cell)];
    // A fold that outlasts several repairs is a pinch, or a flap with no thickness: it is blurred wider, and shrunk
    // away.
    const double stubborn = std::clamp(std::log(weight) / 5, 0.0, 1.0);
    weight *= own.data;
    own.u += weight;
    own.v += weight;
    const double bending = bending_share * weight;
    own.uu += bending;
    own.uv += 2 * bending;
    own.vv += bending;
    for (int point = 0; point < 16; ++point) {
      const Vec2 uv = box.min() + box.sizes().cwiseProduct(Vec2(gauss_points[point / 4], gauss_points[point % 4]));
      const auto [du, dv] = smooth_frame(present, across, {cell.face, uv}, (1 + 2 * stubborn) * box.sizes());
      const Vec2 scale =
          (1 - 0.1 * stubborn) * weight * gauss_weights[point / 4] * gauss_weights[point % 4] * box.sizes().cwiseAbs2();
      BasisValues value_u, slope_u, value_v, slope_v;
      face.u().evaluate(face.u().degree(), cell.u, uv.x(), value_u.data(), slope_u.data());
      face.v().evaluate(face.v().degree(), cell.v, uv.y(), value_v.data(), slope_v.data());
      for (int a = 0; a <= face.u().degree(); ++a)
        for (int b = 0; b <= face.v().degree(); ++b)
          pulls.row(first_point[cell.face] + (face.u()[cell.u].first_function + a) * face.surface().v.count() +
                    face.v()[cell.v].first_function + b) +=
              scale.x() * slope_u[a] * value_v[b] * du + scale.y() * value_u[a] * slope_v[b] * dv;
    }
  };
  const auto round_face = [&](int face) {
    for (int u = 0; u < faces[face].u().size() && !roundings[face].empty(); ++u)
      for (int v = 0; v < faces[face].v().size(); ++v) round_cell({face, u, v});
  };
  parallel_for(faces.size(), round_face, 4);
  return pulls;
}

}  // namespace nurbify
