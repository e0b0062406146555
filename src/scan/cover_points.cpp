// An alpha shape whose radius follows the local density, with two thresholds. A hole is opened by a Delaunay triangle
// whose circle is wider than the sampling explains. From there, and from the hull, the outline eats into triangles that
// are merely unusual, one at a time so that it stays simple.
#include <algorithm>
#include <map>
#include <numeric>
#include <queue>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/spatial_order.h"
#include "core/statistics.h"
#include "mesh/half_edge_mesh.h"
#include "scan/delaunay.h"
#include "scan/outline.h"

namespace nurbify {
namespace {

constexpr double wrap_margin = 0.25;   // of the period
constexpr double speck_share = 0.004;  // of the triangles

double circumradius(const Vec2& ab, const Vec2& ac) {
  return std::sqrt(ab.squaredNorm() * ac.squaredNorm() * (ac - ab).squaredNorm()) /
         (2 * std::abs(cross(ab, ac)) + 1e-300);
}

// A vertex has few neighbours, and then it is quickest to sort them without any branch.
double median_among(const std::vector<double>& known, std::span<const int> chosen) {
  constexpr std::size_t few = 8;
  const auto middle = [&](const auto& sorted) {
    return (sorted[(chosen.size() - 1) / 2] + sorted[chosen.size() / 2]) / 2;
  };
  if (chosen.size() > few) {
    std::vector<double> values = pick(known, {chosen.begin(), chosen.end()});
    std::ranges::sort(values);
    return middle(values);
  }
  std::array<double, few> values;
  for (std::size_t i = 0; i < few; ++i) {
    constexpr double padding[] = {0, HUGE_VAL};
    double largest = known[chosen[std::min(i, chosen.size() - 1)]] + padding[i >= chosen.size()];
    for (std::size_t j = 0; j < i; ++j) {
      const double other = values[j];
      values[j] = other < largest ? other : largest;
      largest = other > largest ? other : largest;
    }
    values[i] = largest;
  }
  return middle(values);
}

struct Triangulation {
  HalfEdgeMesh mesh;
  std::vector<double> radii;
};

// Of each set of `same` points only the first is used.
Triangulation triangulate(std::span<const Vec2> points, double period, double shake, DisjointSets& same) {
  std::vector<Vec2> sites;
  std::vector<int> source;
  sites.reserve(points.size());
  for (int i = 0; i < points.size(); ++i) {
    if (same.root(i) != i) continue;
    const Vec2 site = points[i] + shake * Vec2(random_unit(i, 1), random_unit(i, 2));
    for (const double turn : {0, -1, 1}) {
      if (turn != 0 && !(std::abs(site.x() + (turn - 0.5) * period) < (0.5 + wrap_margin) * period)) continue;
      sites.emplace_back(site.x() + turn * period, site.y());
      source.push_back(i);
    }
  }
  Triangulation result;
  result.mesh.points.resize(points.size());
  std::vector<Triangle>& triangles = result.mesh.triangles = delaunay_triangles(sites);
  const auto radius_of = [&](const Triangle& t) {
    return circumradius(sites[t[1]] - sites[t[0]], sites[t[2]] - sites[t[0]]);
  };
  std::erase_if(triangles, [&](const Triangle& t) {
    if (period <= 0) return false;
    const double middle = (sites[t[0]].x() + sites[t[1]].x() + sites[t[2]].x()) / 3;
    return middle < 0 || middle >= period || radius_of(t) > wrap_margin * period / 2;
  });
  result.radii.resize(triangles.size());
  parallel_for(triangles.size(), [&](std::size_t t) {
    result.radii[t] = radius_of(triangles[t]);
    for (int& vertex : triangles[t]) vertex = source[vertex];
  });
  result.mesh.reconnect();
  return result;
}

Triangulation triangulate(std::span<const Vec2> points, double period) {
  // On a grid the diagonals are a toss-up. A tiny shake decides them, the same way in each copy of a periodic strip.
  const double shake = 1e-7 * bounding_box(points).diagonal().norm();
  DisjointSets same(static_cast<int>(points.size()));
  Triangulation triangulation = triangulate(points, period, shake, same);
  // The shake spreads a repeated point into a dense speck, with a hole round it and an outline of no length.
  const Scan& mesh = triangulation.mesh;
  bool repeats = false;
  for (const auto& [a, b, c] : mesh.triangles)
    for (const auto& [from, to] : {std::pair(a, b), {b, c}, {c, a}})
      if ((points[from] - points[to]).squaredNorm() <= shake * shake) repeats |= same.join(from, to);
  return repeats ? triangulate(points, period, shake, same) : std::move(triangulation);
}

// Each triangle's circumradius over the typical one round it.
std::vector<double> relative_widths(const Triangulation& triangulation) {
  const HalfEdgeMesh& mesh = triangulation.mesh;
  std::vector<double> scale(mesh.points.size()), next(scale.size());
  std::vector<int> first(scale.size() + 2), triangles(mesh.twins.size()), neighbours(triangles.size());
  for (const auto& [a, b, c] : mesh.triangles) ++first[a + 2], ++first[b + 2], ++first[c + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    for (int k = 0; k < 3; ++k) {
      const int slot = first[mesh.triangles[t][k] + 1]++;
      triangles[slot] = t;
      neighbours[slot] = mesh.triangles[t][(k + 1) % 3];
    }
  }
  const auto filter = [&](const std::vector<int>& round, const std::vector<double>& known, bool take_mean) {
    parallel_for(scale.size(), [&](std::size_t vertex) {
      const std::span<const int> chosen(round.begin() + first[vertex], round.begin() + first[vertex + 1]);
      if (chosen.empty()) return;
      const auto add = [&](double sum, int i) { return sum + known[i]; };
      next[vertex] = take_mean
                         ? std::accumulate(chosen.begin(), chosen.end(), 0.0, add) / static_cast<double>(chosen.size())
                         : median_among(known, chosen);
    });
    scale.swap(next);
  };
  // Medians first, because a point on the outline also has the huge triangles outside it.
  std::vector<double> logs(mesh.triangles.size());
  parallel_for(logs.size(), [&](std::size_t t) { logs[t] = std::log(triangulation.radii[t] + 1e-300); });
  filter(triangles, logs, false);
  for (const bool take_mean : {false, false, false, true, true}) filter(neighbours, scale, take_mean);
  parallel_for(scale.size(), [&](std::size_t vertex) { scale[vertex] = std::exp(scale[vertex]); });

  std::vector<double> widths(mesh.triangles.size());
  parallel_for(widths.size(), [&](std::size_t t) {
    const auto& [a, b, c] = mesh.triangles[t];
    widths[t] = triangulation.radii[t] / std::max({scale[a], scale[b], scale[c]});
  });
  return widths;
}

// The chance that a circle is empty falls exponentially with its area: among random points slowly, and in an even
// sampling at once. The rate is read off the triangles, and followed to a width that one scan in a thousand would show.
double least_hole_width(std::vector<double> widths) {
  constexpr double common = 0.2, rare = 0.03, false_holes = 1e-3;
  constexpr double uneven_density = 2;        // the sparsest places thin the tail out more slowly
  constexpr double few_dropped_points = 2.4;  // a block of two by two that is missing from a grid leaves 2.2
  constexpr double never_by_chance = 4.3;     // random points leave it once in 10^12 triangles
  // Those that span plain holes and bays say nothing of the sampling.
  std::erase_if(widths, [](double width) { return !(width < never_by_chance); });
  if (widths.empty()) return never_by_chance;
  const double at_common = square(quantile(widths, 1 - common)), at_rare = square(quantile(widths, 1 - rare));
  const double steps = std::log(rare * static_cast<double>(widths.size()) / false_holes) / std::log(common / rare);
  return std::clamp(std::sqrt(at_rare + uneven_density * steps * (at_rare - at_common)), few_dropped_points,
                    never_by_chance);
}

class Cover {
 public:
  Cover(const HalfEdgeMesh& mesh, std::vector<double> widths)
      : mesh_(mesh), widths_(std::move(widths)), kept_(widths_.size()) {
    const double hole_width = least_hole_width(widths_);
    for (std::size_t t = 0; t < kept_.size(); ++t) kept_[t] = widths_[t] < hole_width;
  }

  // Where several fans of triangles touch at a vertex, only the largest stays.
  bool drop_pinches() {
    std::vector<int> starts, fans(mesh_.points.size());
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (kept_[h / 3] && is_open(h)) ++fans[tail(mesh_, starts.emplace_back(h))];
    std::map<int, std::vector<std::vector<int>>> pinches;
    for (int h : starts) {
      if (fans[tail(mesh_, h)] < 2) continue;
      std::vector<int>& fan = pinches[tail(mesh_, h)].emplace_back(1, h / 3);
      while (!is_open(previous_half_edge(h))) fan.push_back((h = mesh_.twins[previous_half_edge(h)]) / 3);
    }
    for (auto& [vertex, round] : pinches) {
      round.erase(std::ranges::max_element(round, {}, [](const std::vector<int>& fan) { return fan.size(); }));
      for (const std::vector<int>& fan : round)
        for (const int t : fan) kept_[t] = false;
    }
    return !pinches.empty();
  }

  void drop_specks() {
    DisjointSets pieces(static_cast<int>(kept_.size()));
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (mesh_.twins[h] > h && kept_[h / 3] && !is_open(h)) pieces.join(h / 3, mesh_.twins[h] / 3);
    std::vector<int> size(kept_.size());
    for (int t = 0; t < kept_.size(); ++t) size[pieces.root(t)] += kept_[t];
    const double least = std::min<double>(std::ranges::max(size), std::max(20.0, speck_share * std::ssize(kept_)));
    for (int t = 0; t < kept_.size(); ++t) kept_[t] = kept_[t] && size[pieces.root(t)] >= least;
  }

  // Takes wide triangles off the border, the widest first, but never a vertex, nor so that the border touches itself.
  void erode() {
    std::vector<double> inner;
    for (std::size_t t = 0; t < kept_.size(); ++t)
      if (kept_[t]) inner.push_back(widths_[t]);
    const double unusual = std::clamp(1.15 * quantile(std::move(inner), 0.97), 1.5, 2.6);
    std::vector<char> on_outline(mesh_.points.size());
    std::priority_queue<std::pair<double, int>> open_edges;
    const auto expose = [&](int h) {
      on_outline[tail(mesh_, h)] = on_outline[head(mesh_, h)] = true;
      if (widths_[h / 3] > unusual) open_edges.emplace(widths_[h / 3], h);
    };
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (kept_[h / 3] && is_open(h)) expose(h);
    while (!open_edges.empty()) {
      const int h = open_edges.top().second, before = previous_half_edge(h);
      open_edges.pop();
      if (on_outline[tail(mesh_, before)]) continue;
      kept_[h / 3] = false;
      expose(mesh_.twins[before]);
      expose(mesh_.twins[next_half_edge(h)]);
    }
  }

  std::vector<Triangle> triangles() const {
    std::vector<Triangle> triangles;
    triangles.reserve(kept_.size());
    for (std::size_t t = 0; t < kept_.size(); ++t)
      if (kept_[t]) triangles.push_back(mesh_.triangles[t]);
    return triangles;
  }

 private:
  bool is_open(int h) const { return mesh_.twins[h] < 0 || !kept_[mesh_.twins[h] / 3]; }

  const HalfEdgeMesh& mesh_;
  std::vector<double> widths_;
  std::vector<char> kept_;
};

}  // namespace

std::vector<Triangle> cover_points(std::span<const Vec2> points, double period) {
  // All that follows goes from neighbour to neighbour, and so runs far faster if those are close in memory too.
  const std::vector<int> order = spatial_order(in_space(points));
  std::vector<Vec2> ordered;
  ordered.reserve(order.size());
  for (const int i : order) ordered.push_back(points[i]);
  const Triangulation triangulation = triangulate(ordered, period);
  if (triangulation.radii.empty()) return {};
  Cover cover(triangulation.mesh, relative_widths(triangulation));
  while (cover.drop_pinches()) {
  }
  cover.drop_specks();
  cover.erode();
  std::vector<Triangle> triangles = cover.triangles();
  for (Triangle& triangle : triangles)
    for (int& vertex : triangle) vertex = order[vertex];
  return triangles;
}

}  // namespace nurbify
