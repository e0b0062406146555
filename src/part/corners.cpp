// The mesh says which faces meet at each corner, and their surfaces say where. Where the two disagree, corners are
// merged or divided.
#include "part/corners.h"

#include <map>

#include "analytic/curves.h"
#include "analytic/surfaces.h"
#include "core/polyline.h"
#include "core/sorting.h"
#include "part/place_corner.h"

namespace nurbify {
namespace {

// One end of an edge, as it leaves a corner.
struct Spoke {
  int edge;
  bool at_end;
};

struct Junction {
  Vec3 in_mesh;
  std::vector<Spoke> spokes;
  Vec3 point = in_mesh;
  bool is_sound = false;  ///< its surfaces and curves all pass through the point
};

class Joiner {
 public:
  Joiner(const LabelledMesh& labelled, std::vector<Piece> pieces)
      : labelled_(labelled), regions_(labelled.regions.list) {
    std::map<int, int> corner_at;
    for (Piece& piece : pieces) {
      Skeleton::Edge& edge = edges_.emplace_back(Skeleton::Edge{std::move(piece)});
      if (!edge.chain.has_corner && edge.curve) continue;
      for (const bool at_end : {false, true}) {
        const int vertex = at_end ? edge.chain.vertices.back() : edge.chain.vertices.front();
        const auto [entry, is_new] = corner_at.try_emplace(vertex, corners_.size());
        if (is_new) corners_.push_back({edge.chain.has_corner ? labelled.mesh.points[vertex] : edge.guide.points[0]});
        attach({static_cast<int>(edges_.size()) - 1, at_end}, entry->second);
      }
    }
    for (Junction& corner : corners_) place(corner);
    is_gone_.resize(edges_.size());
  }

  // The shortest go first. Those that a scan can hardly show need only come out wrong; the rest must leave one corner.
  void collapse_edges() {
    std::vector<std::pair<double, int>> order;
    for (int i = 0; i < edges_.size(); ++i)
      if (edges_[i].from >= 0 && (labelled_.blur > 0 || !is_on_facet(edges_[i])))
        order.emplace_back(distances_along(edges_[i].guide.points).back(), i);
    std::ranges::sort(order);
    for (const auto& [length, index] : order) {
      const Skeleton::Edge& edge = edges_[index];
      const bool is_short = length < std::max(labelled_.blur, labelled_.tolerance);
      if (edge.from == edge.to && !(is_short && corners_[edge.from].spokes.size() > 2)) continue;
      const Junction &from = corners_[edge.from], &to = corners_[edge.to];
      const bool is_sound = from.is_sound && to.is_sound && runs_forward(edge);
      if (is_sound && edge.from != edge.to && length > labelled_.blur) continue;
      Junction both{(from.in_mesh + to.in_mesh) / 2, from.spokes};
      if (edge.from != edge.to) both.spokes.insert(both.spokes.end(), to.spokes.begin(), to.spokes.end());
      std::erase_if(both.spokes, [index = index](const Spoke& spoke) { return spoke.edge == index; });
      if (both.spokes.empty()) continue;
      place(both);
      const bool is_same = (from.point - to.point).norm() < labelled_.blur / 4;
      if (is_sound ? !(both.is_sound && is_same) : !(is_short || (both.is_sound && length < widest_collapse())))
        continue;
      is_gone_[index] = true;
      corners_[edge.to].spokes.clear();
      replace(edge.from, std::move(both));
    }
  }

  // Where two equal bores cross, four faces meet in a point. A scan shows two of them joined by a neck there.
  void merge_coincident() {
    for (int j = 0; j < corners_.size(); ++j) {
      for (int i = 0; i < j && corners_[j].spokes.size() == 2; ++i) {
        if (corners_[i].spokes.size() != 2 || (corners_[i].point - corners_[j].point).norm() > labelled_.widest_gap)
          continue;
        absorb(i, j);
      }
    }
  }

  // Repair has parted a body where it touches itself, but the faces put both corners back in one place. A face that has
  // both is valid only if they are one.
  void merge_touching() {
    const Vec3 skew = Vec3(2, 3, 6) / 7;
    std::vector<double> heights;
    for (const Junction& corner : corners_) heights.push_back(corner.point.dot(skew));
    const std::vector<int> order = order_of(heights);
    for (auto a = order.begin(); a != order.end(); ++a) {
      for (auto b = a + 1; b != order.end() && heights[*b] < heights[*a] + hair(); ++b) {
        const Junction &first = corners_[*a], &second = corners_[*b];
        if (!first.is_sound || !second.is_sound || (first.point - second.point).norm() > hair()) continue;
        const std::vector<int> own = regions_round(first), other = regions_round(second);
        if (std::ranges::find_first_of(own, other) != own.end()) absorb(*a, *b);
      }
    }
  }

  void split_corners() {
    for (int i = 0; i < corners_.size(); ++i)
      while (!corners_[i].is_sound && split(i)) {
      }
  }

  // Kernels cannot read a hole back that touches another loop, so such a circle is drawn clear by a hair.
  void free_circles() {
    std::vector<std::pair<double, int>> order;
    for (int i = 0; i < edges_.size(); ++i)
      if (const Skeleton::Edge& edge = edges_[i];
          !is_gone_[i] && edge.from >= 0 && edge.from == edge.to && edge.curve && edge.curve->type == CurveType::circle)
        order.emplace_back(edge.curve->x.norm(), i);
    std::ranges::sort(order);
    for (const auto& [radius, index] : order) {
      Skeleton::Edge& edge = edges_[index];
      Junction& corner = corners_[edge.from];
      std::erase_if(corner.spokes, [index = index](const Spoke& spoke) { return spoke.edge == index; });
      edge.from = edge.to = -1;
      if (corner.spokes.empty()) continue;
      const std::vector<Vec3>& other = edges_[corner.spokes[0].edge].guide.points;
      const bool is_inside =
          (other[corner.spokes[0].at_end ? other.size() - 2 : 1] - edge.curve->origin).norm() < radius;
      for (Vec3* axis : {&edge.curve->x, &edge.curve->y}) *axis *= 1 + (is_inside ? hair() : -hair()) / radius;
    }
  }

  Skeleton finish() && {
    Skeleton skeleton;
    for (const Junction& corner : corners_)
      if (!corner.spokes.empty() && !corner.is_sound)
        skeleton.flaws.push_back({regions_round(corner), places_of(corner)});
    for (int i = 0; i < edges_.size(); ++i) {
      const Skeleton::Edge& edge = edges_[i];
      if (labelled_.blur > 0 && labelled_.has_splines() && !is_gone_[i] && !edge.curve && !is_on_facet(edge))
        if (std::vector<Vec3> off = points_off_edge(edge.guide, 1.25 * labelled_.widest_gap); !off.empty())
          skeleton.flaws.push_back({{edge.chain.left, edge.chain.right}, std::move(off)});
      if (is_gone_[i] || edge.from < 0 || edge.from == edge.to || runs_forward(edge)) continue;
      const Junction &from = corners_[edge.from], &to = corners_[edge.to];
      Fault& fault = skeleton.flaws.emplace_back(Fault{regions_round(from), edge.guide.points});
      fault.places.insert(fault.places.end(), {from.in_mesh, to.in_mesh});
      for (const int region : regions_round(to))
        if (std::ranges::count(fault.regions, region) == 0) fault.regions.push_back(region);
    }
    // A spline goes wherever its corners do.
    const auto is_spline = [&](int region) { return labelled_.spline_of(region) && labelled_.blur == 0; };
    for (auto& [regions, places] : skeleton.flaws)
      if (std::ranges::count_if(regions, is_spline) + 1 < std::ssize(regions)) std::erase_if(regions, is_spline);
    for (const Junction& corner : corners_) {
      for (const Spoke& spoke : corner.spokes) end_of(spoke) = static_cast<int>(skeleton.corners.size());
      if (!corner.spokes.empty()) skeleton.corners.push_back(corner.point);
    }
    for (int i = 0; i < edges_.size(); ++i)
      if (!is_gone_[i]) skeleton.edges.push_back(std::move(edges_[i]));
    return skeleton;
  }

 private:
  int& end_of(const Spoke& spoke) { return spoke.at_end ? edges_[spoke.edge].to : edges_[spoke.edge].from; }
  int left_of(const Spoke& spoke) const {
    return spoke.at_end ? edges_[spoke.edge].chain.right : edges_[spoke.edge].chain.left;
  }
  int right_of(const Spoke& spoke) const { return left_of({spoke.edge, !spoke.at_end}); }

  // Where an edge only grazes a face, a scan cannot tell them apart over many times its blur.
  double widest_collapse() const { return 12 * labelled_.blur + 2 * labelled_.tolerance; }
  // Points that are closer than this are one.
  double hair() const { return labelled_.widest_gap / 20; }

  bool is_on_facet(const Piece& piece) const {
    return regions_[piece.chain.left].free_form || (piece.chain.right >= 0 && regions_[piece.chain.right].free_form);
  }

  void attach(const Spoke& spoke, int corner) {
    end_of(spoke) = corner;
    corners_[corner].spokes.push_back(spoke);
  }

  void absorb(int corner, int other) {
    for (const Spoke& spoke : std::exchange(corners_[other].spokes, {})) attach(spoke, corner);
  }

  void replace(int index, Junction corner) {
    for (const Spoke& spoke : corner.spokes) end_of(spoke) = index;
    corners_[index] = std::move(corner);
  }

  std::vector<int> regions_round(const Junction& corner) const {
    std::vector<int> regions;
    for (const Spoke& spoke : corner.spokes)
      for (const int region : {left_of(spoke), right_of(spoke)})
        if (region >= 0 && std::ranges::count(regions, region) == 0) regions.push_back(region);
    return regions;
  }

  // The scan is in doubt all the way to where the surfaces do meet.
  std::vector<Vec3> places_of(const Junction& corner) const {
    std::vector<Vec3> places{corner.in_mesh};
    const Vec3 move = corner.point - corner.in_mesh;
    const bool is_near = move.norm() < 3 * labelled_.blur &&
                         distance_to_exact(labelled_, regions_round(corner), corner.point) < labelled_.widest_gap;
    for (int i = 1; is_near && i <= 3; ++i) places.emplace_back(corner.in_mesh + i * move / 3);
    // So it is all along an edge that lies well beside the border which stands for it.
    for (const Spoke& spoke : corner.spokes) {
      const Skeleton::Edge& edge = edges_[spoke.edge];
      for (std::size_t i = 0; edge.curve && labelled_.blur > 0 && i < edge.chain.vertices.size(); ++i)
        if (const Vec3& point = labelled_.mesh.points[edge.chain.vertices[i]];
            (foot_on(*edge.curve, point) - point).norm() > 0.9 * labelled_.blur)
          places.push_back(point);
    }
    return places;
  }

  bool runs_forward(const Skeleton::Edge& edge) const {
    const Vec3 &from = corners_[edge.from].point, &to = corners_[edge.to].point;
    std::vector<Vec3> points = edge.guide.points;
    const Vec3 heading = (points.back() - points.front()).normalized();
    const double detour = distances_along(points).back() - (points.back() - points.front()).norm();
    points.front() = from;
    points.back() = to;
    if (edge.curve) return sweep_of(*edge.curve, points) * edge.curve->x.norm() > hair();
    return (to - from).dot(heading) + (detour > labelled_.blur + hair() ? detour : 0) > hair();
  }

  void place(Junction& corner) const {
    std::vector<const EdgeCurve*> curves;
    for (const Spoke& spoke : corner.spokes)
      if (edges_[spoke.edge].curve) curves.push_back(&*edges_[spoke.edge].curve);
    const CornerPlace found = place_corner(labelled_, regions_round(corner), curves, corner.in_mesh);
    corner.point = found.point;
    corner.is_sound = found.is_sound;
  }

  Vec3 heading_of(const Spoke& spoke, const Vec3& point) const {
    const Skeleton::Edge& edge = edges_[spoke.edge];
    const std::vector<Vec3>& points = edge.guide.points;
    const double sign = spoke.at_end ? -1 : 1;
    if (edge.curve) return sign * tangent_at(*edge.curve, parameter_of(*edge.curve, point)).normalized();
    const std::size_t steps = std::min<std::size_t>(2, points.size() - 1);
    const Vec3 rough =
        (spoke.at_end ? points[points.size() - 1 - steps] - points.back() : points[steps] - points[0]).normalized();
    const Vec3 exact = offset_from(*edge.guide.left, point).normal.cross(offset_from(*edge.guide.right, point).normal);
    return exact.norm() < 0.02 ? rough : (exact.dot(rough) * exact).normalized();
  }

  // Anticlockwise from outside; nothing if the faces do not make one ring.
  std::vector<Spoke> in_order(std::vector<Spoke> spokes) const {
    for (auto spoke = spokes.begin(); spoke + 1 < spokes.end(); ++spoke) {
      const auto follows = [&](const Spoke& other) { return right_of(other) == left_of(*spoke); };
      if (left_of(*spoke) < 0 || std::count_if(spoke + 1, spokes.end(), follows) != 1) return {};
      std::iter_swap(spoke + 1, std::find_if(spoke + 1, spokes.end(), follows));
    }
    return spokes;
  }

  // Whether a new edge in that direction leaves between the last of the corner's spokes and the first.
  bool has_room(const Junction& corner, const Vec3& heading) const {
    Vec3 up = Vec3::Zero();
    for (const int region : regions_round(corner)) up += offset_from(regions_[region].surface, corner.point).normal;
    const Vec3 y = up.normalized().cross(heading).normalized(), x = y.cross(up.normalized());
    const auto angle = [&](const Spoke& spoke) {
      const Vec3 way = heading_of(spoke, corner.point);
      return std::atan2(-way.dot(y), -way.dot(x));
    };
    return angle(corner.spokes.front()) < angle(corner.spokes.back());
  }

  // Takes a run of the spokes to a sound corner of their own, and joins the two by an edge.
  bool split(int index) {
    const std::vector<Spoke> ring = in_order(corners_[index].spokes);
    const int count = static_cast<int>(ring.size());
    if (count < 4 || std::ranges::any_of(ring, [&](const Spoke& spoke) { return is_on_facet(edges_[spoke.edge]); }))
      return false;
    for (const bool must_finish : {true, false}) {
      for (int cut = 0; cut < count * (count - 3); ++cut) {
        Junction taken{corners_[index].in_mesh}, rest = taken;
        for (int i = 0; i < count; ++i) (i < 2 + cut / count ? taken : rest).spokes.push_back(ring[(cut + i) % count]);
        const int left = right_of(taken.spokes.front()), right = left_of(taken.spokes.back());
        place(taken);
        place(rest);
        const Vec3 step = rest.point - taken.point;
        if (left == right || !taken.is_sound || (!rest.is_sound && (must_finish || rest.spokes.size() < 3)) ||
            step.norm() < labelled_.widest_gap || !has_room(taken, step) || !has_room(rest, -step))
          continue;
        taken.spokes.push_back({static_cast<int>(edges_.size()), false});
        rest.spokes.push_back({static_cast<int>(edges_.size()), true});
        edges_.push_back({piece_between(labelled_, left, right, taken.point, rest.point)});
        is_gone_.push_back(false);
        corners_.push_back(taken);
        replace(static_cast<int>(corners_.size()) - 1, std::move(taken));
        replace(index, std::move(rest));
        return true;
      }
    }
    return false;
  }

  const LabelledMesh& labelled_;
  const std::vector<Region>& regions_;
  std::vector<Skeleton::Edge> edges_;
  std::vector<char> is_gone_;
  std::vector<Junction> corners_;
};

}  // namespace

Skeleton join_at_corners(const LabelledMesh& labelled, std::vector<Piece> pieces) {
  Joiner joiner(labelled, std::move(pieces));
  joiner.collapse_edges();
  joiner.split_corners();
  if (labelled.blur > 0)
    joiner.merge_coincident();
  else
    joiner.merge_touching();
  joiner.free_circles();
  return std::move(joiner).finish();
}

}  // namespace nurbify
