// Ear clipping on the outer side of a border, the shortest chord first, which closes a slit as a zip does.
#include "clean/holes/close_notches.h"

#include <queue>

#include "core/random.h"
#include "mesh/topology.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr double web_edges = 6, narrowest_web = 6, widest_web = 20;  // the last two in tolerances
constexpr double web_share = 0.04;  // of the border's length, so that a small hole keeps its shape
constexpr double widest_ear = radians(150), widest_notch = radians(120);  // at the tip
constexpr double steepest_ear = radians(75);                              // against the mesh at each of its corners
constexpr int fewest_notches = 8;                                         // fewer may be slots that were meant
constexpr double least_notch_share = 0.03;                                // of the vertices of a frayed border
constexpr int normal_rounds = 3;  // the last triangles of a range scan are grazed, and their own normals poor

// Fraying is a few samples wide. The long edges count most, as those are where the samples thin out.
double web_width(const std::vector<Vec3>& border, double tolerance) {
  double length = 0, squares = 0;
  for (std::size_t i = 0; i < border.size(); ++i) {
    const double edge = (border[(i + 1) % border.size()] - border[i]).norm();
    length += edge;
    squares += square(edge);
  }
  return std::min(web_share * length,
                  std::clamp(web_edges * squares / length, narrowest_web * tolerance, widest_web * tolerance));
}

// Corners are named by their position in the loop.
class Border {
 public:
  Border(const HalfEdgeMesh& mesh, const std::vector<Vec3>& normals, std::vector<int> loop, double tolerance)
      : mesh_(mesh),
        loop_(std::move(loop)),
        points_(pick(mesh.points, loop_)),
        normals_(pick(normals, loop_)),
        index_(points_),
        width_(web_width(points_, tolerance)),
        count_(static_cast<int>(loop_.size())) {
    for (int i = 0; i < count_; ++i) links_.push_back({(i + count_ - 1) % count_, (i + 1) % count_});
  }

  // A slot that was meant comes alone.
  bool is_frayed() const {
    int notches = 0;
    for (int i = 0; i < count_; ++i) notches += is_ear(i, widest_notch);
    return notches >= std::max<double>(fewest_notches, least_notch_share * count_);
  }

  std::vector<Triangle> clip_ears() {
    std::priority_queue<std::pair<double, int>> shortest;
    for (int i = 0; i < count_; ++i) shortest.emplace(-chord(i), i);
    std::vector<Triangle> ears;
    while (!shortest.empty() && count_ - std::ssize(ears) > fewest_notches) {
      const auto [negated, tip] = shortest.top();
      shortest.pop();
      if (links_[tip].is_clipped || -negated != chord(tip) || !is_ear(tip, widest_ear)) continue;
      const int before = links_[tip].before, after = links_[tip].after;
      ears.push_back({loop_[after], loop_[tip], loop_[before]});
      links_[tip].is_clipped = true;
      links_[before].after = after;
      links_[after].before = before;
      for (const int end : {before, after}) shortest.emplace(-chord(end), end);
    }
    return ears;
  }

 private:
  struct Link {
    int before, after;
    bool is_clipped = false;
  };

  double chord(int tip) const { return (points_[links_[tip].after] - points_[links_[tip].before]).norm(); }

  bool is_ear(int tip, double widest_angle) const {
    const std::array corners{links_[tip].after, tip, links_[tip].before};
    const Vec3 back = points_[corners[2]] - points_[tip], on = points_[corners[0]] - points_[tip];
    const Vec3 normal = back.cross(on).normalized();
    const auto lies_flat = [&](int corner) { return normal.dot(normals_[corner]) > std::cos(steepest_ear); };
    const auto meets_far_end = [&](int h) { return std::ranges::count(mesh_.triangles[h / 3], loop_[corners[2]]) > 0; };
    return chord(tip) < width_ && angle_between(back, on) < widest_angle && std::ranges::all_of(corners, lies_flat) &&
           std::ranges::none_of(mesh_.leaving(loop_[corners[0]]), meets_far_end) && is_clear(corners, normal);
  }

  // Whether no other tooth reaches into the ear, or passes close over it.
  bool is_clear(const std::array<int, 3>& corners, const Vec3& normal) const {
    const Vec3& tip = points_[corners[1]];
    std::vector<Neighbour> found;
    index_.within(tip, std::max((points_[corners[0]] - tip).norm(), (points_[corners[2]] - tip).norm()), found);
    return std::ranges::none_of(found, [&](const Neighbour& other) {
      const Vec3& point = points_[other.index];
      bool inside = std::ranges::count(corners, other.index) == 0 && std::abs(normal.dot(point - tip)) < width_ / 2;
      for (int k = 0; k < 3; ++k)
        inside &=
            (points_[corners[(k + 1) % 3]] - points_[corners[k]]).cross(point - points_[corners[k]]).dot(normal) >= 0;
      return inside;
    });
  }

  const HalfEdgeMesh& mesh_;
  std::vector<int> loop_;
  std::vector<Vec3> points_, normals_;
  PointIndex index_;
  double width_;
  int count_;
  std::vector<Link> links_;
};

}  // namespace

void close_notches(HalfEdgeMesh& mesh, double tolerance, Tally& tally) {
  std::vector<std::vector<int>> loops = border_loops(mesh);
  if (loops.empty()) return;
  const std::vector<Vec3> normals = broad_normals(mesh, normal_rounds);
  for (std::vector<int>& loop : loops) {
    Border border(mesh, normals, std::move(loop), tolerance);
    if (!border.is_frayed()) continue;
    const std::vector<Triangle> ears = border.clip_ears();
    mesh.triangles.insert(mesh.triangles.end(), ears.begin(), ears.end());
    tally.add(Tally::frayed_borders, !ears.empty());
  }
  if (3 * mesh.triangles.size() > mesh.twins.size()) mesh.reconnect();
}

}  // namespace nurbify
