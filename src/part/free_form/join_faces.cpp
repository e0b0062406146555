// Surfaces that cross steeply have an intersection to go to. Those that are nearly tangent have none worth the name,
// so there the edge keeps the course that the mesh gave it, and the surfaces come to the edge. One damped step serves
// for both, and for all that lies between.
#include "part/free_form/join_faces.h"

#include "analytic/curves.h"
#include "analytic/intersect.h"
#include "analytic/surfaces.h"
#include "core/parallel.h"
#include "part/free_form/tangency.h"
#include "part/patches/fit_patch.h"
#include "spline/change_basis.h"
#include "spline/interpolate.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

constexpr std::array refinements_by_round{1, 9};  // the first round only places the edges

// A patch has no say in where its edges are.
template <class OffsetFrom>
Vec3 drawn_together(const LabelledMesh& labelled, std::span<const int> faces, Vec3 point, const OffsetFrom& offset) {
  constexpr double damping = 0.04;
  constexpr int steps = 3;
  for (int step = 0; step < steps; ++step) {
    JointStep joint(damping);
    for (const int face : faces) {
      if (labelled.is_patch(face)) continue;
      const auto [distance, normal] = offset(face, point);
      joint.toward_surface(distance, normal);
    }
    point += joint.move();
  }
  return point;
}

class FaceJoiner {
 public:
  FaceJoiner(Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses)
      : frame_(frame),
        labelled_(labelled),
        courses_(courses),
        tangency_(frame, labelled, courses),
        edges_of_(frame.faces.size()),
        pinned_(frame.faces.size()) {
    for (int index = 0; index < frame.edges.size(); ++index) {
      Wireframe::Edge& edge = frame.edges[index];
      if (!is_free(edge.left) && !is_free(edge.right)) continue;
      edge.tag = index;
      first_curves_.emplace(index, edge.curve);
      for (const int face : {edge.left, edge.right})
        if (is_free(face)) edges_of_[face].push_back(index);
    }
  }

  void agree_at_corners() {
    const std::vector<std::vector<FaceCorner>> corners = tangency_.agree_at_corners();
    const auto agree = [&](int face) {
      if (is_free(face)) frame_.splines[face] = pin_corners(frame_.splines[face], corners[face], pin_options(0));
    };
    parallel_for(corners.size(), agree, 1);
  }

  void move_edges() {
    const auto move = [&](int index) {
      if (const auto first = first_curves_.find(index);
          first != first_curves_.end() && first->second.type == CurveType::spline)
        frame_.edges[index].curve.spline = settled(index, first->second);
    };
    parallel_for(frame_.edges.size(), move, 1);
    tangency_.yield_to_edges();
  }

  // A swept face that cannot meet its edges as one is left to the round of the bicubic ones.
  void bend_faces(Freedom freedom, int refinements) {
    std::vector<SharedSpline> bent = frame_.splines;
    std::vector<double> solved(bent.size());
    const auto bend = [&](int face) {
      if (freedom_of(frame_, face) != freedom || labelled_.is_patch(face)) return;
      std::vector<Rail> rails;
      for (const int index : edges_of_[face]) rails.push_back(tangency_.rail_of(index, face));
      // A round on few knots bends the whole face, so it serves only to place the edges.
      const SharedSpline& start = labelled_.splines[face];
      const PinnedFace& pinned = pinned_[face] = pin_face(
          start->sweep && freedom != Freedom::swept ? as_bicubic(*start) : start, rails, pin_options(refinements));
      const bool is_freed = freedom == Freedom::swept && pinned.misfit > 1.25 && refinements > 1;
      bent[face] = is_freed ? as_bicubic(*frame_.splines[face]) : pinned.spline;
      solved[face] = pinned.solved_points;
    };
    parallel_for(bent.size(), bend, 1);
    pinned_points_ = std::accumulate(solved.begin(), solved.end(), pinned_points_);
    frame_.splines = std::move(bent);
  }

  // Their neighbours must be final.
  void pin_patches() {
    const std::vector<std::vector<int>> triangles = triangles_by_region(labelled_.regions);
    const auto span = [&](int face) {
      if (!labelled_.is_patch(face) || !put_in_order(face)) return;
      std::vector<PatchSide> sides;
      for (const int index : edges_of_[face]) {
        const Wireframe::Edge& edge = frame_.edges[index];
        const int other = edge.beyond(face);
        const auto point = [&edge](double t) { return point_at(edge.curve, t); };
        const auto normal = [this, point, other](double t) {
          return other < 0 ? std::nullopt : std::optional(offset(other, point(t)).normal);
        };
        sides.push_back({{point, normal}, index, edge.right == face});
      }
      pinned_[face] = pin_patch(labelled_, face_mesh_of(labelled_, triangles[face]), sides, 0.8 * labelled_.widest_gap);
    };
    parallel_for(triangles.size(), span, 1);
    for (int face = 0; face < triangles.size(); ++face) {
      if (!labelled_.is_patch(face) || !pinned_[face].spline) continue;
      frame_.splines[face] = pinned_[face].spline;
      pinned_points_ += pinned_[face].solved_points;
    }
  }

  double pinned_points() const { return pinned_points_; }

  // Returns the widest bend of an edge that is smooth all along, as far as the fits could tell.
  double mark_creases() {
    double widest_smooth = 0;
    for (const auto& [index, course] : first_curves_) {
      Wireframe::Edge& edge = frame_.edges[index];
      const double widest = edge.right < 0 ? 0 : std::ranges::max(bends_along(frame_, edge));
      edge.crease = widest > smooth_join_angle;
      if (tangency_.join_of(index) == Join::smooth) widest_smooth = std::max(widest_smooth, widest);
    }
    return widest_smooth;
  }

  // The border of a far smaller neighbour is the likelier cause of a gap.
  std::vector<Fault> flaws() const {
    constexpr double small_share = 0.05;
    // One that has run out of knots misses its edges by more between the pins than at them.
    const auto most_gap = [&](const PinnedFace& pinned) {
      constexpr std::size_t crowded_net = 6000;
      return (pinned.spline && pinned.spline->surface.points.size() > crowded_net ? 0.8 : 1.25) * labelled_.widest_gap;
    };
    // Between the vertices of an export, the first fit was itself a guess.
    const double most_bulge = 1.25 * labelled_.tolerance + labelled_.blur / 4 + labelled_.deepest_sag / 2;
    const std::vector<Region>& regions = labelled_.regions.list;
    std::vector<Fault> flaws;
    for (int face = 0; face < pinned_.size(); ++face) {
      const PinnedFace& pinned = pinned_[face];
      const bool has_gap = !(pinned.gap < most_gap(pinned));
      if (!is_free(face) || (!has_gap && pinned.bulge < most_bulge)) continue;
      if (const std::optional<int> neighbour = labelled_.blur == 0 ? false_neighbour_of(face) : std::nullopt) {
        flaws.push_back({{*neighbour}});
        continue;
      }
      const Wireframe::Edge& edge = frame_.edges[edges_of_[face][pinned.worst_rail]];
      const int other = edge.beyond(face);
      flaws.push_back({{face}});
      if (has_gap && std::isfinite(pinned.gap)) flaws.back().places = {pinned.worst_place};
      if (other >= 0 && (has_gap || (!is_free(other) && labelled_.blur == 0)) && !labelled_.is_patch(face) &&
          regions[other].area < small_share * regions[face].area)
        flaws.back().regions.push_back(other);
    }
    return flaws;
  }

 private:
  bool is_free(int face) const { return frame_.spline_of(face) != nullptr; }

  // The vertices of a strip of triangles can lie on an exact surface that swings far away between them. It would drag
  // the spline off the mesh however that was divided.
  std::optional<int> false_neighbour_of(int face) const {
    constexpr int steps = 8;
    for (const int index : edges_of_[face]) {
      const Wireframe::Edge& edge = frame_.edges[index];
      const int other = edge.beyond(face);
      if (other < 0 || is_free(other)) continue;
      const EdgeCurve& course = first_curves_.at(index);
      for (int i = 1; i < steps; ++i)
        if (distance_to(frame_.faces[other], point_at(course, std::lerp(edge.start, edge.end, 1.0 * i / steps))) >
            2 * labelled_.tolerance)
          return other;
    }
    return std::nullopt;
  }

  PinOptions pin_options(int refinements) const {
    return {0.8 * labelled_.widest_gap, labelled_.tolerance / 2, labelled_.fine_tolerance(), refinements};
  }

  // False unless its edges are one loop.
  bool put_in_order(int face) {
    std::vector<int>& edges = edges_of_[face];
    const auto start_of = [&](int i) {
      return frame_.edges[i].left == face ? frame_.edges[i].from : frame_.edges[i].to;
    };
    const auto end_of = [&](int i) { return frame_.edges[i].from + frame_.edges[i].to - start_of(i); };
    for (auto edge = edges.begin(); edge + 1 < edges.end(); ++edge) {
      const auto next = std::ranges::find(edge + 1, edges.end(), end_of(*edge), start_of);
      if (next == edges.end() || end_of(*edge) == start_of(edges[0])) return false;
      std::iter_swap(edge + 1, next);
    }
    return end_of(edges.back()) == start_of(edges[0]);
  }

  static SharedSpline as_bicubic(const SplineFace& swept) {
    Surface surface = swept.surface;
    for (int degree = surface.v.degree + 1; degree <= 3; ++degree)
      surface = change_basis(surface, surface.u, knots_from_breaks(degree, {surface.v.start(), surface.v.end()}));
    return std::make_shared<SplineFace>(std::move(surface), swept.places, std::nullopt);
  }

  Offset offset(int face, const Vec3& point) const { return offset_from(frame_, face, point); }

  Vec3 settled(const Wireframe::Edge& edge, Vec3 point) const {
    point = drawn_together(labelled_, std::array{edge.left, edge.right < 0 ? edge.left : edge.right}, point,
                           [&](int face, const Vec3& at) { return offset(face, at); });
    for (const int face : {edge.left, edge.right})
      if (face >= 0 && (!is_free(face) || freedom_of(frame_, face) < freedom_of(frame_, edge.beyond(face)))) {
        const auto [distance, normal] = offset(face, point);
        point -= distance * normal;
      }
    return point;
  }

  Curve3 settled(int index, const EdgeCurve& course) const {
    const Wireframe::Edge& edge = frame_.edges[index];
    // The vertices of a swept face have shaped its profile, and its rims must all have that one shape.
    const auto [least, most] = std::minmax({freedom_of(frame_, edge.left), freedom_of(frame_, edge.right)});
    const bool is_rim = least == Freedom::exact && most == Freedom::swept && tangency_.join_of(index) == Join::sharp;
    const bool is_drawn = courses_[index] == Course::drawn && !is_rim;
    const std::vector<double> anchors = is_drawn ? breakpoints(course.spline.knots) : std::vector{0.0, 1.0};
    std::vector<Vec3> shifts;
    for (const double t : anchors) shifts.emplace_back(point_at(course, t) - settled(edge, point_at(course, t)));
    // The faces agree at the corners, so the edge must leave those as the faces do.
    const Curve3 shift = interpolate<Vec3>(anchors, shifts, Vec3::Zero(), Vec3::Zero());
    const auto fading = [](double t) { return std::pow(1 - t, 5) * (1 + 5 * t); };
    const auto on_edge = [&](double t) {
      Vec3 point = settled(edge, point_at(course, t)) +
                   (is_drawn ? evaluate(shift, t) : fading(t) * shifts[0] + fading(1 - t) * shifts[1]);
      for (const int face : {edge.left, edge.right})
        if (face >= 0 && !is_free(face) && t > 0 && t < 1) {
          const auto off_face = [&](double end) { return offset_from(frame_.faces[face], point_at(course, end)); };
          const Offset own = offset_from(frame_.faces[face], point);
          point -= (own.distance - std::lerp(off_face(0).distance, off_face(1).distance, t)) * own.normal;
        }
      return point;
    };
    const auto gap = [](const Vec3& a, const Vec3& b) { return (a - b).norm(); };
    const int per_span = std::max(1, 4 / (course.spline.knots.count() - 3));
    return interpolate_closely<Vec3>(on_edge, parameters_on(course.spline.knots, per_span), gap,
                                     labelled_.widest_gap / 8);
  }

  Wireframe& frame_;
  const LabelledMesh& labelled_;
  const std::vector<Course>& courses_;
  Tangency tangency_;
  std::vector<std::vector<int>> edges_of_;
  std::map<int, EdgeCurve> first_curves_;  ///< of the edges of free-form faces, as the mesh gave them
  std::vector<PinnedFace> pinned_;
  double pinned_points_ = 0;
};

}  // namespace

Vec3 drawn_to_faces(const LabelledMesh& labelled, const std::vector<int>& regions, const Vec3& point) {
  return drawn_together(labelled, regions, point,
                        [&](int region, const Vec3& at) { return labelled.offset_from(region, at); });
}

FreeJoins join_free_faces(Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses) {
  FaceJoiner joiner(frame, labelled, courses);
  for (const int refinements : refinements_by_round) {
    joiner.agree_at_corners();
    joiner.move_edges();
    for (const Freedom freedom : {Freedom::swept, Freedom::bicubic}) joiner.bend_faces(freedom, refinements);
  }
  joiner.pin_patches();
  return {joiner.flaws(), joiner.mark_creases(), joiner.pinned_points()};
}

}  // namespace nurbify
