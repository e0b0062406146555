// The border is a ring of runs, each on one face. They are closed off one by one, the cheapest first, as the ears of a
// polygon are: a run between two of the same surface by an edge, and any other by two edges to a corner.
#include "part/gaps/carry_faces.h"

#include "analytic/intersect.h"
#include "core/polyline.h"

namespace nurbify {
namespace {

// With the gap on its left. Its last vertex is the next run's first.
struct BorderRun {
  int region;
  std::vector<int> vertices;
};

class GapCloser {
 public:
  GapCloser(const LabelledMesh& labelled, const std::vector<int>& border, Filling& filling)
      : labelled_(labelled), filling_(filling) {
    Box3 box;
    for (std::size_t i = border.size(); i-- > 0;) {
      const int from = border[(i + 1) % border.size()], to = border[i];
      const int region = labelled.regions.of_triangle[labelled.mesh.find_half_edge(to, from) / 3];
      if (runs_.empty() || runs_.back().region != region) runs_.push_back({region, {from}});
      runs_.back().vertices.push_back(to);
      box.extend(labelled.mesh.points[to]);
    }
    reach_ = box.diagonal().norm();
  }

  std::optional<Remainder> close() && {
    for (join_equals(); runs_.size() > 1; join_equals()) {
      std::optional<Ear> best;
      for (int i = 0; i < runs_.size(); ++i)
        if (std::optional<Ear> ear = ear_at(i); ear && (!best || ear->cost < best->cost)) best = std::move(ear);
      if (!best) return std::nullopt;
      cut_off(*best);
    }
    auto& [region, vertices] = runs_[0];
    vertices.pop_back();
    if (!encloses(region, filling_.points_of(vertices))) return Remainder{{vertices.rbegin(), vertices.rend()}, region};
    fill(region, vertices);
    return Remainder{{}, region};
  }

 private:
  struct Ear {
    int run;
    std::vector<Vec3> path;  ///< from the run's start to its end, without those
    std::size_t to_corner;   ///< so many of its points border on the run before
    double cost;
  };

  BorderRun& run(int i) { return runs_[(i + runs_.size()) % runs_.size()]; }
  const ExactSurface& surface(int i) { return filling_.surface(run(i).region); }

  bool are_one(int a, int b) {
    const auto [entry, is_new] = are_one_.try_emplace(std::minmax(a, b));
    if (is_new) entry->second = filling_.common_surface(a, b).has_value();
    return entry->second;
  }

  void join_equals() {
    for (int i = 0; i < runs_.size() && runs_.size() > 1;) {
      if (!are_one(run(i).region, run(i + 1).region)) {
        ++i;
        continue;
      }
      filling_.join(run(i).region, run(i + 1).region);
      run(i + 1).vertices.insert(run(i + 1).vertices.begin(), run(i).vertices.begin(), run(i).vertices.end() - 1);
      runs_.erase(runs_.begin() + i);
    }
  }

  // Adds the points between the two, along the edge of the surfaces. False if there is no such edge.
  bool follow_edge(const ExactSurface& a, const ExactSurface& b, const Vec3& from, const Vec3& to,
                   std::vector<Vec3>& path) const {
    const int steps = 2 + static_cast<int>(3 * (to - from).norm() / labelled_.blur);
    Vec3 last = from;
    for (int i = 1; i < steps; ++i) {
      const Vec3 point = common_point({&a, &b}, from + (to - from) * i / steps);
      if (!(distance_to(a, point) + distance_to(b, point) < labelled_.tolerance &&
            (point - last).norm() < 2 * labelled_.blur))
        return false;
      last = path.emplace_back(point);
    }
    return (to - last).norm() < 2 * labelled_.blur;
  }

  static Vec3 middle_of(const std::vector<Vec3>& polygon) {
    return std::accumulate(polygon.begin(), polygon.end(), Vec3::Zero().eval()) / polygon.size();
  }

  // The outline of a sheet runs the other way round, and the rim of a bore round no part of its surface.
  bool encloses(int region, const std::vector<Vec3>& polygon) const {
    const Vec3 middle = middle_of(polygon);
    const ExactSurface& surface = filling_.surface(region);
    Vec3 area = Vec3::Zero();
    for (std::size_t i = 0; i < polygon.size(); ++i)
      area += (polygon[i] - middle).cross(polygon[(i + 1) % polygon.size()] - middle) / 2;
    return area.norm() < labelled_.blur / 6 * distances_along(polygon).back() ||
           (area.normalized().dot(offset_from(surface, middle).normal) > 0.5 &&
            (surface.type != SurfaceType::cylinder || std::abs(turn_about(surface, polygon)) < pi));
  }

  std::optional<Ear> ear_at(int i) {
    std::vector<Vec3> polygon = filling_.points_of(run(i).vertices);
    const Vec3 from = polygon.front(), to = polygon.back();
    Ear ear{i};
    if (are_one(run(i - 1).region, run(i + 1).region)) {
      if (!follow_edge(surface(i - 1), surface(i), from, to, ear.path)) return std::nullopt;
      ear.to_corner = ear.path.size();
      ear.cost = (to - from).norm();
    } else {
      const std::vector<const ExactSurface*> three{&surface(i - 1), &surface(i), &surface(i + 1)};
      const Vec3 corner = common_point(three, (from + to) / 2);
      const auto holds = [&](const ExactSurface* own) { return distance_to(*own, corner) < labelled_.tolerance; };
      ear.cost = (corner - from).norm() + (to - corner).norm();
      if (!(ear.cost < 2 * reach_) || !std::ranges::all_of(three, holds) ||
          !follow_edge(*three[0], *three[1], from, corner, ear.path))
        return std::nullopt;
      ear.path.push_back(corner);
      ear.to_corner = ear.path.size();
      if (!follow_edge(*three[1], *three[2], corner, to, ear.path)) return std::nullopt;
    }
    polygon.insert(polygon.end(), ear.path.rbegin(), ear.path.rend());
    return encloses(run(i).region, polygon) ? std::optional(std::move(ear)) : std::nullopt;
  }

  void fill(int region, const std::vector<int>& polygon) {
    filling_.add_fan(polygon, nearest_point(filling_.surface(region), middle_of(filling_.points_of(polygon))), region);
  }

  void cut_off(const Ear& ear) {
    std::vector<int> path, polygon = run(ear.run).vertices;
    for (const Vec3& point : ear.path) path.push_back(filling_.add_vertex(point));
    polygon.insert(polygon.end(), path.rbegin(), path.rend());
    fill(run(ear.run).region, polygon);
    const auto corner = path.begin() + static_cast<std::ptrdiff_t>(ear.to_corner);
    std::vector<int>&before = run(ear.run - 1).vertices, &after = run(ear.run + 1).vertices;
    before.insert(before.end(), path.begin(), corner);
    if (runs_.size() == 2)
      before.push_back(before.front());
    else
      after.insert(after.begin(), corner - 1, path.end());
    runs_.erase(runs_.begin() + ear.run);
  }

  const LabelledMesh& labelled_;
  Filling& filling_;
  std::vector<BorderRun> runs_;
  std::map<std::pair<int, int>, bool> are_one_;
  double reach_ = 0;
};

}  // namespace

std::optional<Remainder> carry_faces(const LabelledMesh& labelled, const std::vector<int>& border, Filling& filling) {
  return GapCloser(labelled, border, filling).close();
}

}  // namespace nurbify
