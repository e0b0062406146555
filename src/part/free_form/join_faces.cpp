// Surfaces that cross steeply have an intersection to go to. Those that are nearly tangent have none worth the name,
// so there the edge keeps the course that the mesh gave it, and the surfaces come to the edge. One damped step serves
// for both, and for all that lies between.
#include "part/free_form/join_faces.h"

#include <set>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "core/dense.h"
#include "core/parallel.h"
#include "part/free_form/pin_face.h"
#include "part/patches/fit_patch.h"
#include "spline/change_basis.h"
#include "spline/interpolate.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

// Normals that the fits leave closer than this were meant to be equal. Up to twice as far, the join fades into an edge.
constexpr double widest_smooth_bend = radians(6);
// The mesh shows no edge at a cut. But two fits can part there by far more, where it crosses a tight bend.
constexpr double widest_bend_at_cut = radians(25);
constexpr std::array refinements_by_round{1, 9};

// A patch has no say in where its edges are.
template <class OffsetFrom>
Vec3 drawn_together(const LabelledMesh& labelled, std::span<const int> faces, Vec3 point, const OffsetFrom& offset) {
  constexpr double damping = 0.04;
  constexpr int steps = 3;
  for (int step = 0; step < steps; ++step) {
    Eigen::Matrix3d moments = damping * Eigen::Matrix3d::Identity();
    Vec3 pull = Vec3::Zero();
    for (const int face : faces) {
      if (labelled.is_patch(face)) continue;
      const auto [distance, normal] = offset(face, point);
      moments += normal * normal.transpose();
      pull -= distance * normal;
    }
    point += solve_positive(moments, pull);
  }
  return point;
}

class FaceJoiner {
 public:
  FaceJoiner(Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses)
      : frame_(frame),
        labelled_(labelled),
        courses_(courses),
        edges_of_(frame.faces.size()),
        pinned_(frame.faces.size()) {
    for (int index = 0; index < frame.edges.size(); ++index) {
      Wireframe::Edge& edge = frame.edges[index];
      if (!is_free(edge.left) && !is_free(edge.right)) continue;
      edge.tag = index;
      first_curves_.emplace_back(index, edge.curve);
      for (const int face : {edge.left, edge.right})
        if (is_free(face)) edges_of_[face].push_back(index);
    }
  }

  // Each seam takes the mean of its two faces. Where seams meet, those means contradict each other unless all the faces
  // agree there first.
  void agree_at_corners() {
    std::vector<std::vector<FaceCorner>> corners(frame_.faces.size());
    std::vector<std::vector<int>> edges_at(frame_.vertices.size());
    for (const auto& [index, curve] : first_curves_)
      for (const int vertex : {frame_.edges[index].from, frame_.edges[index].to})
        if (vertex >= 0) edges_at[vertex].push_back(index);
    for (std::size_t vertex = 0; vertex < edges_at.size(); ++vertex) {
      const Vec3& point = frame_.vertices[vertex];
      for (const std::set<int>& faces : smooth_fans(edges_at[vertex], point))
        for (const int face : faces) corners[face].push_back({point, common_normal(faces, point)});
    }
    const auto agree = [&](int face) {
      if (is_free(face)) frame_.splines[face] = pin_corners(frame_.splines[face], corners[face], pin_options(0));
    };
    parallel_for(corners.size(), agree, 1);
  }

  void move_edges() {
    parallel_for(
        first_curves_.size(),
        [&](std::size_t i) {
          const auto& [index, course] = first_curves_[i];
          if (course.type == CurveType::spline) frame_.edges[index].curve.spline = settled(frame_.edges[index], course);
        },
        1);
  }

  void bend_faces(int refinements) {
    std::vector<SharedSpline> bent = frame_.splines;
    const auto bend = [&](int face) {
      if (!is_free(face) || labelled_.is_patch(face)) return;
      std::vector<Rail> rails;
      for (const int index : edges_of_[face]) rails.push_back(rail_of(frame_.edges[index], face));
      const PinOptions options = pin_options(refinements);
      // A round on few knots bends the whole face, so it serves only to place the edges.
      const SharedSpline& start = labelled_.splines[face];
      PinnedFace& pinned = pinned_[face] = pin_face(start, rails, options);
      if (pinned.misfit > 1.25 && start->sweep && refinements > 1)
        pinned = pin_face(as_bicubic(*start), rails, options);
      bent[face] = pinned.spline;
    };
    parallel_for(bent.size(), bend, 1);
    for (int face = 0; face < bent.size(); ++face) pinned_points_ += pinned_[face].solved_points;
    frame_.splines = std::move(bent);
  }

  // Their neighbours must be final.
  void pin_patches() {
    const std::vector<std::vector<int>> triangles = triangles_by_region(labelled_.regions);
    const auto span = [&](int face) {
      if (!labelled_.is_patch(face)) return;
      std::vector<PatchSide> sides;
      if (!put_in_order(face)) return;
      for (const int index : edges_of_[face]) {
        const Wireframe::Edge& edge = frame_.edges[index];
        const int other = edge.left + edge.right - face;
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
    constexpr int steps = 16;
    double widest_smooth = 0;
    for (const auto& [index, course] : first_curves_) {
      Wireframe::Edge& edge = frame_.edges[index];
      double widest = 0;
      for (int i = 0; i <= steps && edge.right >= 0; ++i) {
        const Vec3 point = point_at(edge.curve, std::lerp(edge.start, edge.end, static_cast<double>(i) / steps));
        widest = std::max(widest, bend_of(edge, point));
      }
      edge.crease = widest > smooth_join_angle;
      if (widest < smooth_up_to(edge) && !labelled_.is_patch(edge.left) && !labelled_.is_patch(edge.right))
        widest_smooth = std::max(widest_smooth, widest);
    }
    return widest_smooth;
  }

  // The border of a far smaller neighbour is the likelier cause of a gap.
  std::vector<Fault> flaws() const {
    constexpr double most_misfit = 2.5, small_share = 0.05;
    // One that has run out of knots misses its edges by more between the pins than at them.
    const auto most_gap = [&](const PinnedFace& pinned) {
      constexpr std::size_t crowded_net = 6000;
      return (pinned.spline && pinned.spline->surface.points.size() > crowded_net ? 0.8 : 1.25) * labelled_.widest_gap;
    };
    const std::vector<Region>& regions = labelled_.regions.list;
    std::vector<Fault> flaws;
    for (int face = 0; face < pinned_.size(); ++face) {
      const PinnedFace& pinned = pinned_[face];
      const bool has_gap = !(pinned.gap < most_gap(pinned));
      if (!is_free(face) || (!has_gap && pinned.bulge < most_misfit * (labelled_.tolerance / 2 + labelled_.blur / 10)))
        continue;
      if (const std::optional<int> neighbour = false_neighbour_of(face)) {
        flaws.push_back({{*neighbour}});
        continue;
      }
      const Wireframe::Edge& edge = frame_.edges[edges_of_[face][pinned.worst_rail]];
      const int other = edge.left + edge.right - face;
      flaws.push_back({{face}});
      if (has_gap && std::isfinite(pinned.gap)) flaws.back().places = {pinned.worst_place};
      if (other >= 0 && (has_gap || (!is_free(other) && labelled_.blur == 0)) && !labelled_.is_patch(face) &&
          regions[other].area < small_share * regions[face].area)
        flaws.back().regions.push_back(other);
    }
    return flaws;
  }

 private:
  bool is_free(int face) const { return face >= 0 && frame_.splines[face]; }

  Course course_of(const Wireframe::Edge& edge) const { return courses_[&edge - frame_.edges.data()]; }

  double smooth_up_to(const Wireframe::Edge& edge) const {
    return course_of(edge) == Course::cut ? widest_bend_at_cut : widest_smooth_bend;
  }

  // Where two faces differ, the one with less freedom has the say: an exact one before a swept one before any other.
  int freedom_of(int face) const { return !is_free(face) ? 0 : frame_.splines[face]->sweep ? 1 : 2; }

  // The vertices of a strip of triangles can lie on an exact surface that swings far away between them. It would drag
  // the spline off the mesh however that was divided.
  std::optional<int> false_neighbour_of(int face) const {
    constexpr int steps = 8;
    for (const auto& [index, course] : first_curves_) {
      const Wireframe::Edge& edge = frame_.edges[index];
      const int other = edge.left + edge.right - face;
      if (labelled_.blur > 0 || (edge.left != face && edge.right != face) || other < 0 || is_free(other)) continue;
      for (int i = 1; i < steps; ++i)
        if (distance_to(frame_.faces[other], point_at(course, std::lerp(edge.start, edge.end, 1.0 * i / steps))) >
            2 * labelled_.tolerance)
          return other;
    }
    return std::nullopt;
  }

  PinOptions pin_options(int refinements) const {
    return {0.8 * labelled_.widest_gap, labelled_.tolerance / 2, std::min(labelled_.tolerance, usual_tolerance),
            refinements};
  }

  // The sets of faces that those edges join smoothly at the point.
  std::vector<std::set<int>> smooth_fans(const std::vector<int>& edges, const Vec3& point) const {
    std::vector<std::set<int>> fans;
    for (const int index : edges) {
      const Wireframe::Edge& edge = frame_.edges[index];
      if (edge.right < 0 || labelled_.is_patch(edge.left) || labelled_.is_patch(edge.right) ||
          !(bend_of(edge, point) < smooth_up_to(edge)))
        continue;
      std::set fan{edge.left, edge.right};
      for (std::set<int>& other : fans)
        if (other.contains(edge.left) || other.contains(edge.right)) fan.merge(std::exchange(other, {}));
      fans.push_back(std::move(fan));
    }
    return fans;
  }

  Vec3 common_normal(const std::set<int>& faces, const Vec3& point) const {
    const int firmest = std::ranges::min(faces, {}, [&](int face) { return freedom_of(face); });
    Vec3 sum = Vec3::Zero();
    for (const int face : faces)
      if (freedom_of(face) == freedom_of(firmest)) sum += offset(face, point).normal;
    return sum.normalized();
  }

  double bend_of(const Wireframe::Edge& edge, const Vec3& point) const {
    return angle_between(offset(edge.left, point).normal, offset(edge.right, point).normal);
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

  Offset offset(int face, const Vec3& point) const {
    return is_free(face) ? offset_from(*frame_.splines[face], point) : offset_from(frame_.faces[face], point);
  }

  Vec3 settled(const Wireframe::Edge& edge, Vec3 point) const {
    point = drawn_together(labelled_, std::array{edge.left, edge.right < 0 ? edge.left : edge.right}, point,
                           [&](int face, const Vec3& at) { return offset(face, at); });
    for (const int face : {edge.left, edge.right})
      if (face >= 0 && (!is_free(face) || freedom_of(face) < freedom_of(edge.left + edge.right - face))) {
        const auto [distance, normal] = offset(face, point);
        point -= distance * normal;
      }
    return point;
  }

  Curve3 settled(const Wireframe::Edge& edge, const EdgeCurve& course) const {
    const bool is_drawn = course_of(edge) == Course::drawn;
    const std::vector<double> anchors = is_drawn ? breakpoints(course.spline.knots) : std::vector{0.0, 1.0};
    std::vector<Vec3> shifts;
    for (const double t : anchors) shifts.emplace_back(point_at(course, t) - settled(edge, point_at(course, t)));
    const Curve3 shift = interpolate(anchors, shifts);
    const auto on_edge = [&](double t) {
      Vec3 point = settled(edge, point_at(course, t)) +
                   (is_drawn ? evaluate(shift, t) : std::pow(1 - t, 4) * shifts[0] + std::pow(t, 4) * shifts[1]);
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

  Rail rail_of(const Wireframe::Edge& edge, int face) const {
    const auto point = [&edge](double t) { return point_at(edge.curve, std::lerp(edge.start, edge.end, t)); };
    const auto normal = [this, point, face, other = edge.left + edge.right - face,
                         widest = smooth_up_to(edge)](double t) -> std::optional<Vec3> {
      if (other < 0 || labelled_.is_patch(face) || labelled_.is_patch(other) || freedom_of(other) > freedom_of(face))
        return std::nullopt;
      const Vec3 own = offset(face, point(t)).normal, beyond = offset(other, point(t)).normal;
      const double share = std::min(1.0, 2 - angle_between(own, beyond) / widest);
      if (share <= 0) return std::nullopt;
      return (own + (freedom_of(other) == freedom_of(face) ? share / 2 : share) * (beyond - own)).normalized();
    };
    return {point, normal};
  }

  Wireframe& frame_;
  const LabelledMesh& labelled_;
  const std::vector<Course>& courses_;
  std::vector<std::vector<int>> edges_of_;
  std::vector<std::pair<int, EdgeCurve>> first_curves_;  ///< of the edges of free-form faces, as the mesh gave them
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
    joiner.bend_faces(refinements);
  }
  joiner.pin_patches();
  return {joiner.flaws(), joiner.mark_creases(), joiner.pinned_points()};
}

}  // namespace nurbify
