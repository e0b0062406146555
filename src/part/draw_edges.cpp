#include "part/draw_edges.h"

#include "analytic/curves.h"
#include "core/parallel.h"
#include "core/polyline.h"
#include "part/corners.h"
#include "part/edge_faults.h"
#include "part/free_form/join_faces.h"
#include "spline/interpolate.h"

namespace nurbify {
namespace {

// A corner that has moved along its edge leaves some of the mesh's points beyond it.
void run_between(std::vector<Vec3>& points, const Vec3& from, const Vec3& to, double blur) {
  for (const Vec3* end : {&from, &to}) {
    std::size_t beyond = 1;
    const double reach = (points[0] - *end).norm() + blur / 2;
    while (beyond + 1 < points.size() && (points[beyond] - points[0]).norm() < reach &&
           ((points[beyond] - *end).dot(points[beyond + 1] - points[beyond]) < 0 ||
            (points[beyond] - *end).norm() < blur / 4))
      ++beyond;
    points.erase(points.begin() + 1, points.begin() + static_cast<std::ptrdiff_t>(beyond));
    points[0] = *end;
    std::ranges::reverse(points);
  }
}

// A course that only the mesh gives is bent toward its corners over some length, so that it ends in no hook.
void ease_between(std::vector<Vec3>& points, const Vec3& from, const Vec3& to, double blur) {
  for (const Vec3* end : {&from, &to}) {
    while (points.size() > 3 && (points[1] - *end).norm() < (points[0] - *end).norm()) points.erase(points.begin());
    const std::vector<double> along = distances_along(points);
    const Vec3 shift = *end - points[0];
    const double reach = std::min(along.back(), blur + 3 * shift.norm());
    for (std::size_t i = 0; along[i] < reach; ++i) points[i] += (1 - along[i] / reach) * shift;
    points[0] = *end;
    std::ranges::reverse(points);
  }
}

Wireframe::Edge drawn(Skeleton::Edge piece, const std::vector<Vec3>& corners, bool is_free_form, double accuracy) {
  Wireframe::Edge edge{.from = piece.from,
                       .to = piece.to,
                       .left = piece.chain.left,
                       .right = piece.chain.right,
                       .crease = !piece.guide.tangent};
  std::vector<Vec3>& points = piece.guide.points;
  if (!piece.curve) {
    (is_free_form && piece.course != Course::drawn ? ease_between : run_between)(points, corners[edge.from],
                                                                                 corners[edge.to], piece.guide.blur);
    edge.curve = {.type = CurveType::spline,
                  .spline = is_free_form ? interpolate_course(points) : spline_along(piece.guide, accuracy)};
    edge.end = 1;
    return edge;
  }
  edge.curve = *piece.curve;
  if (edge.from >= 0) {
    points.front() = corners[edge.from];
    points.back() = corners[edge.to];
    edge.start = parameter_of(edge.curve, points[0]);
  }
  edge.end = edge.start + (edge.from == edge.to && is_conic(edge.curve) ? 2 * pi : sweep_of(edge.curve, points));
  return edge;
}

}  // namespace

DrawnEdges draw_edges(const LabelledMesh& labelled, double accuracy) {
  Skeleton skeleton = join_at_corners(labelled, find_pieces(labelled));
  DrawnEdges result{.flaws = std::move(skeleton.flaws)};
  if (!result.flaws.empty()) return result;
  Wireframe& frame = result.frame;
  for (const Region& region : labelled.regions.list)
    frame.faces.push_back(region.free_form && labelled.has_splines() ? ExactSurface() : region.surface);
  frame.splines = labelled.splines;
  frame.vertices = std::move(skeleton.corners);
  std::vector<Course> courses;
  for (const Piece& piece : skeleton.edges) courses.push_back(piece.course);
  frame.edges.resize(skeleton.edges.size());
  parallel_for(
      frame.edges.size(),
      [&](std::size_t i) {
        const LabelChain& chain = skeleton.edges[i].chain;
        const bool is_free_form = labelled.spline_of(chain.left) || labelled.spline_of(chain.right);
        frame.edges[i] = drawn(std::move(skeleton.edges[i]), frame.vertices, is_free_form, accuracy);
      },
      16);
  for (const Wireframe::Edge& edge : frame.edges)
    if (!(edge.end > edge.start))
      result.flaws.push_back(
          {{edge.left, edge.right < 0 ? edge.left : edge.right}, {point_at(edge.curve, edge.start)}});
  if (labelled.blur > 0)
    std::ranges::move(find_loose_edges(frame, 1.3 * labelled.widest_gap), std::back_inserter(result.flaws));
  // All the edges of a speck may have shrunk to one corner.
  for (int region = 0; region < frame.splines.size(); ++region) {
    const auto borders_it = [&](const Wireframe::Edge& edge) { return edge.left == region || edge.right == region; };
    if (frame.splines[region] && std::ranges::none_of(frame.edges, borders_it)) result.flaws.push_back({{region}});
  }
  // Found now, these save a round of pinning.
  if (labelled.blur > 0 && labelled.has_splines()) {
    std::vector<std::vector<Vec3>> tangles = find_tangles(frame, labelled.blur / 4, true);
    for (int face = 0; face < tangles.size(); ++face)
      if (!tangles[face].empty()) result.flaws.push_back({{face}, std::move(tangles[face])});
  }
  if (result.flaws.empty() && labelled.has_splines()) {
    FreeJoins joins = join_free_faces(frame, labelled, courses);
    result.flaws = std::move(joins.flaws);
    result.widest_bend = joins.widest_bend;
    result.pinned_points = joins.pinned_points;
  }
  return result;
}

}  // namespace nurbify
