// The advancing front of Tekumalla 2005, chapter 5. Make-convex closes each narrow angle of the front with a triangle;
// add-vertices raises a triangle on each edge, its tip on the moving-least-squares surface of the hole's vicinity.
// Every test is made in a local plane, so the hole need not project onto any one plane.
//
// The radius of the projection grows with the distance from the rim, and new points do not join its support. Fronts
// from opposite sides then lie on one surface, and meet.
#include "clean/holes/hole.h"
#include "clean/mls.h"
#include "core/geometry.h"

namespace nurbify {
namespace {

constexpr double first_max_angle = 5 * pi / 9, last_max_angle = 0.99 * pi;

class Front {
 public:
  explicit Front(const Hole& hole) : hole_(hole), edges_(hole.edges) {
    patch_.points.assign(hole.vicinity.points.begin(), hole.vicinity.points.begin() + hole.size);
    normals_.assign(hole.vicinity.normals.begin(), hole.vicinity.normals.begin() + hole.size);
    for (int i = 0; i < hole.size; ++i) loop_.push_back(i);
    const Box3 box = bounding_box(patch_.points);
    centre_ = box.center();
    reach_ = 0.6 * box.diagonal().norm();
  }

  std::optional<HolePatch> close() {
    const double most_points = 3 * hole_.size + 8 * square(reach_ / hole_.spacing);
    double max_angle = first_max_angle, height_share = 1;
    while (loop_.size() > 3) {
      const std::size_t before = patch_.triangles.size();
      while (make_convex(max_angle)) {
      }
      if (loop_.size() > 5) add_vertices(height_share);
      if (has_run_away_ || patch_.points.size() > most_points) return std::nullopt;
      if (patch_.triangles.size() > before) {
        max_angle = first_max_angle;
        height_share = 1;
      } else if (max_angle < last_max_angle) {
        max_angle = std::min(last_max_angle, max_angle + pi / 9);
        height_share *= 0.85;
      } else {
        return std::nullopt;
      }
    }
    patch_.triangles.push_back({loop_[0], loop_[1], loop_[2]});
    return std::move(patch_);
  }

 private:
  int at(int position) const { return loop_[(position + loop_.size()) % loop_.size()]; }
  const Vec3& point(int vertex) const { return patch_.points[vertex]; }

  // On the hole's side, in [0, 2 pi).
  double angle_at(int position) const {
    const Vec3 &normal = normals_[at(position)], &here = point(at(position));
    const Vec3 ahead = point(at(position + 1)) - here, behind = point(at(position - 1)) - here;
    const double angle =
        std::atan2(normal.dot(ahead.cross(behind)), ahead.dot(behind) - ahead.dot(normal) * behind.dot(normal));
    return angle < 0 ? angle + 2 * pi : angle;
  }

  // Whether, seen along `normal`, the triangle is anticlockwise and the front nearby keeps out of it. A new tip is
  // given as vertex -1, and must also keep `clearance` from the front.
  bool is_free(const Triangle& triangle, const Vec3& tip, const Vec3& normal, double clearance) const {
    const Vec3 &origin = point(triangle[0]), x = normal.unitOrthogonal(), y = normal.cross(x);
    const auto flat = [&](const Vec3& p) { return Vec2(x.dot(p - origin), y.dot(p - origin)); };
    const auto is_left = [](const Vec2& a, const Vec2& b, const Vec2& c) { return cross(b - a, c - a) > 0; };
    const std::array<Vec2, 3> corners{flat(origin), flat(point(triangle[1])), flat(tip)};
    if (!is_left(corners[0], corners[1], corners[2])) return false;
    const double size = std::max((tip - origin).norm(), (point(triangle[1]) - origin).norm()) + clearance;
    for (int i = 0; i < loop_.size(); ++i) {
      const int from = loop_[i], to = loop_[i + 1 == loop_.size() ? 0 : i + 1];
      const double distance = (point(from) - origin).squaredNorm();
      if (distance > 3 * (square(size) + (point(to) - point(from)).squaredNorm())) continue;
      if (normals_[from].dot(normal) < -0.3 && normals_[to].dot(normal) < -0.3) continue;  // the far side of a wall
      if (from == triangle[0] && to == triangle[1]) continue;
      const Vec2 p = flat(point(from)), q = flat(point(to));
      bool is_inside = true;
      for (int k = 0; k < 3; ++k) {
        const int start = triangle[k], end = triangle[(k + 1) % 3];
        const Vec2 &a = corners[k], &b = corners[(k + 1) % 3];
        is_inside = is_inside && from != start && is_left(a, b, p);
        if (from == start || from == end || to == start || to == end) continue;
        if (is_left(a, b, p) != is_left(a, b, q) && is_left(p, q, a) != is_left(p, q, b)) return false;
      }
      const double along = std::clamp((corners[2] - p).dot(q - p) / ((q - p).squaredNorm() + 1e-300), 0.0, 1.0);
      if (is_inside || (p + along * (q - p) - corners[2]).norm() < clearance) return false;
    }
    return true;
  }

  // One pass, the narrowest angles first. False if it added nothing.
  bool make_convex(double max_angle) {
    std::vector<std::pair<double, int>> narrow;
    for (int i = 0; i < loop_.size(); ++i)
      if (const double angle = angle_at(i); angle < max_angle) narrow.emplace_back(angle, loop_[i]);
    std::ranges::sort(narrow);
    const std::size_t before = loop_.size();
    for (const auto& [angle, vertex] : narrow) {
      const int i = static_cast<int>(std::ranges::find(loop_, vertex) - loop_.begin());
      const Triangle ear{at(i - 1), vertex, at(i + 1)};
      const std::pair<int, int> chord = std::minmax(ear[0], ear[2]);
      if (loop_.size() == 3 || angle_at(i) > angle || edges_.contains(chord)) continue;
      if (!is_free(ear, point(ear[2]), normals_[vertex], 0)) continue;
      patch_.triangles.push_back(ear);
      edges_.insert(chord);
      loop_.erase(loop_.begin() + i);
      // A wide angle is a last resort: one such triangle may be enough for the front to advance again.
      if (angle > first_max_angle) return false;
    }
    return loop_.size() < before;
  }

  void add_vertices(double height_share) {
    for (int i = 0; i < loop_.size(); ++i) {
      const int from = at(i), to = at(i + 1);
      const Vec3 edge = point(to) - point(from), up = (normals_[from] + normals_[to]).normalized();
      const double length = edge.norm(), side = std::max(std::min(hole_.spacing, 2 * length), 0.65 * length);
      const double height = height_share * std::sqrt(square(side) - square(length / 2));
      const Vec3 guess = point(from) + edge / 2 + height * up.cross(edge).normalized();
      if (!is_free({from, to, -1}, guess, up, 0.45 * height_share * side)) continue;
      const MlsPoint tip = onto_surface(guess, up);
      if ((tip.point - guess).norm() > height || tip.normal.dot(up) < 0.5) continue;
      if (!is_free({from, to, -1}, tip.point, up, 0.3 * height_share * side)) continue;
      has_run_away_ = has_run_away_ || (tip.point - centre_).norm() > reach_;
      const int added = static_cast<int>(patch_.points.size());
      patch_.points.push_back(tip.point);
      normals_.push_back(tip.normal);
      patch_.triangles.push_back({from, to, added});
      edges_.insert({{from, added}, {to, added}});
      loop_.insert(loop_.begin() + ++i, added);
    }
  }

  MlsPoint onto_surface(const Vec3& guess, const Vec3& up) {
    const Scan& vicinity = hole_.vicinity;
    double depth = square(2 * reach_);
    for (int i = 0; i < hole_.size; ++i) depth = std::min(depth, (point(i) - guess).squaredNorm());
    const double radius = 3.5 * hole_.spacing + 2.5 * std::sqrt(depth);
    support_.clear();
    for (std::size_t i = 0; i < vicinity.points.size(); ++i)
      if ((vicinity.points[i] - guess).squaredNorm() < square(1.2 * radius) && vicinity.normals[i].dot(up) > 0)
        support_.push_back(vicinity.points[i]);
    MlsPoint projected = project_onto_surface(guess, support_, radius);
    if (projected.normal.dot(up) < 0) projected.normal = -projected.normal;
    return projected;
  }

  const Hole& hole_;
  HolePatch patch_;
  std::vector<Vec3> normals_, support_;
  std::vector<int> loop_;
  std::set<std::pair<int, int>> edges_;
  Vec3 centre_;
  double reach_;  // a front that gets farther from the centre is extending a tube, and will never close
  bool has_run_away_ = false;
};

}  // namespace

std::optional<HolePatch> grow_patch(const Hole& hole) { return Front(hole).close(); }

}  // namespace nurbify
