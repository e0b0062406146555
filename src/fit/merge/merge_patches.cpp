// A control point of a spline is the blossom of any piece that it acts on, at its inner knots.
#include "fit/merge/merge_patches.h"

#include "brep/trim_loops.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

// The knots along a side, anticlockwise.
Knots knots_along(const Model& model, FaceSide side) {
  const Surface& surface = model.faces[side.face].surface;
  const Knots& knots = side.side % 2 == 0 ? surface.u : surface.v;
  return side.side < 2 ? knots : reversed(Curve2{knots}).knots;
}

// One direction of a merged face.
struct MergedBasis {
  Knots knots;
  std::vector<int> patches;    // for each control point, the patch of the row that gives it
  std::vector<BasisRow> rows;  // and how
};

MergedBasis merged_basis(const std::vector<Knots>& pieces) {
  const int count = static_cast<int>(pieces.size()), degree = pieces[0].degree;
  std::vector<double> breaks;
  for (int piece = 0; piece < count; ++piece)
    for (int i = degree; i < pieces[piece].count(); ++i) breaks.push_back(piece + pieces[piece].values[i]);
  breaks.push_back(count);
  MergedBasis basis{knots_from_breaks(degree, breaks)};
  std::vector<double>& values = basis.knots.values;
  for (int i = 0; i < basis.knots.count(); ++i) {
    // The longest span extrapolates least.
    int longest = i;
    for (int k = i; k <= i + degree; ++k)
      if (values[k + 1] - values[k] > values[longest + 1] - values[longest]) longest = k;
    const double middle = (values[longest] + values[longest + 1]) / 2;
    const int piece = static_cast<int>(middle), span = find_span(pieces[piece], middle - piece);
    BasisValues arguments{};
    for (int k = 0; k < degree; ++k) arguments[k] = values[i + 1 + k] - piece;
    basis.patches.push_back(piece);
    basis.rows.push_back({span - degree, blossom_weights(pieces[piece], span, arguments.data())});
  }
  for (double& value : values) value /= count;
  return basis;
}

Surface merged_surface(const Model& patches, const Rectangle& rectangle) {
  std::array<std::vector<Knots>, 2> pieces;
  for (const int side : {0, 1})
    for (int k = 0; k < rectangle.size[side]; ++k)
      pieces[side].push_back(knots_along(patches, rectangle.on_side(side, k)));
  const MergedBasis u = merged_basis(pieces[0]), v = merged_basis(pieces[1]);
  Surface surface{u.knots, v.knots};
  for (int i = 0; i < u.knots.count(); ++i) {
    for (int j = 0; j < v.knots.count(); ++j) {
      const auto [face, side] = rectangle.patch(u.patches[i], v.patches[j]);
      const Surface& patch = patches.faces[face].surface;
      Vec3& point = surface.points.emplace_back(Vec3::Zero());
      for (int a = 0; a <= u.knots.degree; ++a)
        for (int b = 0; b <= v.knots.degree; ++b)
          point += u.rows[i].weights[a] * v.rows[j].weights[b] *
                   patch.points[index_from_side(patch, side, u.rows[i].first + a, v.rows[j].first + b)];
    }
  }
  return surface;
}

// The point k patches along a side, with the very numbers that the knots there have.
Vec2 point_on_side(const Rectangle& rectangle, int side, int k) {
  const int count = rectangle.size[side % 2];
  Vec2 uv = from_side_frame(side, {0, 0});
  uv[side % 2] = static_cast<double>(side < 2 ? k : count - k) / count;
  return uv;
}

}  // namespace

void tie_seams(const std::vector<Seam>& seams, KnotTies& ties) {
  for (const auto& [a, b, crease] : seams) ties.tie(a.face, a.side % 2, {b.face, b.side % 2, a.side / 2 == b.side / 2});
}

Model merge_patches(const Model& patches, const std::vector<Rectangle>& rectangles) {
  std::vector<std::array<EdgeUse, 4>> uses(patches.faces.size());
  for (int i = 0; i < patches.seams.size(); ++i) {
    const auto& [a, b, crease] = patches.seams[i];
    uses[a.face][a.side] = {i, false, crease};
    uses[b.face][b.side] = {i, true, crease};
  }
  const Adjacency across = adjacency_of(patches.faces.size(), patches.seams),
                  inner = adjacency_of(patches.faces.size(), hidden_seams(patches.seams, rectangles));
  // An edge runs on past the end of a patch's side if the face across it does.
  const auto runs_on = [&](FaceSide side) {
    const FaceSide other = across[side.face][side.side];
    return other.face < 0 || inner[other.face][(other.side + 3) % 4].face >= 0;
  };

  Model model{.unit = patches.unit};
  for (const Rectangle& rectangle : rectangles) {
    Face& face = model.faces.emplace_back(Face{merged_surface(patches, rectangle)});
    TrimLoop& loop = face.loops.emplace_back();
    std::vector<EdgeUse>& edges = face.edges.emplace_back();
    for (int side = 0; side < 4; ++side) {
      for (int k = 0, start = 0, count = rectangle.size[side % 2]; k < count; ++k) {
        const FaceSide own = rectangle.on_side(side, k);
        const EdgeUse& use = uses[own.face][own.side];
        if (k == start) edges.push_back(use);
        if (use.edge < edges.back().edge) edges.back() = use;  // both faces name it after its first seam
        if (k + 1 < count && runs_on(own)) continue;
        loop.push_back(straight_line(point_on_side(rectangle, side, start), point_on_side(rectangle, side, k + 1)));
        start = k + 1;
      }
    }
  }
  return model;
}

}  // namespace nurbify
