#include "part/follow_contacts.h"

#include <set>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "features/relabel.h"
#include "part/pieces.h"

namespace nurbify {
namespace {

// Only triangles on the wrong side change, and only where they hang together with the border.
void follow(const Piece& piece, const LabelledMesh& labelled, std::vector<int>& labels) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const int left = piece.chain.left, right = piece.chain.right;
  const EdgeCurve& curve = *piece.curve;
  const double start = parameter_of(curve, piece.guide.points[0]), sweep = sweep_of(curve, piece.guide.points);
  // A tube that goes on round a bend does so all the way round, though its flanks cannot show it.
  const Vec3& first = piece.guide.points[0];
  const bool goes_round = piece.guide.tangent && curve.type == CurveType::circle &&
                          std::abs(bending_at(*piece.guide.left, first) * curve.x.norm() - 1) +
                                  std::abs(bending_at(*piece.guide.right, first) * curve.x.norm() - 1) <
                              1e-6;
  std::vector<int> queue;
  for (const int vertex : piece.chain.vertices)
    for (const int h : mesh.leaving(vertex)) queue.push_back(h / 3);
  while (!queue.empty()) {
    const int triangle = queue.back();
    queue.pop_back();
    if (labels[triangle] != left && labels[triangle] != right) continue;
    const Vec3 centre = centre_of(mesh, triangle);
    const double t = parameter_of(curve, centre, start + sweep / 2);
    const Vec3 foot = point_at(curve, t),
               leftward = offset_from(*piece.guide.left, foot).normal.cross(tangent_at(curve, t));
    const int wanted = (centre - foot).dot(leftward) > 0 ? left : right;
    const double beyond = std::max(start - t, t - start - sweep) * curve.x.norm();
    if (wanted == labels[triangle] || (beyond > labelled.blur / 2 && !goes_round) ||
        distance_to(labelled.regions.list[wanted].surface, centre) > labelled.tolerance)
      continue;
    labels[triangle] = wanted;
    for (int h = 3 * triangle; h < 3 * triangle + 3; ++h)
      if (mesh.twins[h] >= 0) queue.push_back(mesh.twins[h] / 3);
  }
}

// The scan leaves such an edge in as much doubt as a contact.
bool is_shallow(const Piece& piece) {
  constexpr double steepest = radians(15);
  const EdgeGuide& guide = piece.guide;
  const Vec3 point = foot_on(*piece.curve, guide.points[guide.points.size() / 2]);
  return guide.left != guide.right &&
         angle_between(offset_from(*guide.left, point).normal, offset_from(*guide.right, point).normal) < steepest;
}

std::set<std::pair<int, int>> neighbours_in(const HalfEdgeMesh& mesh, const std::vector<int>& labels) {
  std::set<std::pair<int, int>> pairs;
  for (const int h : label_borders(mesh, labels))
    if (mesh.twins[h] >= 0 && labels[h / 3] < labels[mesh.twins[h] / 3])
      pairs.emplace(labels[h / 3], labels[mesh.twins[h] / 3]);
  return pairs;
}

}  // namespace

bool follow_contacts(LabelledMesh& labelled) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  Regions& regions = labelled.regions;
  std::vector<int> labels = regions.of_triangle;
  for (const Piece& piece : find_pieces(labelled))
    if (piece.curve && (piece.guide.tangent || is_shallow(piece))) follow(piece, labelled, labels);
  if (labels == regions.of_triangle) return false;
  remove_pinches(mesh, labels);
  const bool has_changed = neighbours_in(mesh, labels) != neighbours_in(mesh, regions.of_triangle);
  regions.of_triangle = std::move(labels);
  split_into_pieces(mesh, regions);
  // What is cut off from its region is a crumb.
  for (int& label : regions.of_triangle)
    if (regions.list[label].area < square(labelled.blur) / 2) label = no_label;
  flood_labels(mesh, regions.of_triangle, [&](int triangle, int region) {
    return regions.list[region].free_form
               ? 5
               : 10 * distance_to(regions.list[region].surface, centre_of(mesh, triangle)) / labelled.tolerance;
  });
  tidy_regions(mesh, regions);
  return has_changed;
}

}  // namespace nurbify
