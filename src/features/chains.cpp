#include "features/chains.h"

#include "core/polyline.h"
#include "features/relabel.h"

namespace nurbify {

std::vector<LabelChain> find_label_chains(const HalfEdgeMesh& mesh, const std::vector<int>& labels) {
  const auto across = [&](int h) { return label_across(mesh, labels, h); };
  // Each edge is taken from the side with the higher label.
  std::vector<char> open(mesh.twins.size());
  std::vector<int> degrees(mesh.points.size());
  const std::vector<int> borders = label_borders(mesh, labels);
  for (const int h : borders) {
    open[h] = labels[h / 3] > across(h);
    degrees[tail(mesh, h)] += open[h];
    degrees[head(mesh, h)] += open[h];
  }
  std::vector<LabelChain> chains;
  for (const bool from_corner : {true, false}) {
    for (const int first : borders) {
      if (!open[first] || (from_corner && degrees[tail(mesh, first)] == 2)) continue;
      LabelChain chain{{tail(mesh, first)}, labels[first / 3], across(first), from_corner};
      for (int h = first; open[h];) {
        open[h] = false;
        if (degrees[chain.vertices.emplace_back(head(mesh, h))] != 2) break;
        for (h = next_half_edge(h); across(h) == chain.left;) h = next_half_edge(mesh.twins[h]);
      }
      chains.push_back(std::move(chain));
    }
  }
  return chains;
}

std::vector<Vec3> smooth_course(std::vector<Vec3> points, double blur) {
  constexpr int passes = 6;
  if (blur == 0) return points;
  for (int pass = 0; pass < passes; ++pass) {
    Vec3 before = points[0];
    for (std::size_t i = 1; i + 1 < points.size(); ++i)
      before = std::exchange(points[i], (before + 2 * points[i] + points[i + 1]) / 4);
  }
  const std::vector<double> along = distances_along(points);
  const int steps = std::max(points.front() == points.back() ? 6 : 1, static_cast<int>(2 * along.back() / blur));
  std::vector<Vec3> course{points.front()};
  for (std::size_t i = 1; i + 1 < points.size(); ++i)
    if (course.size() < steps && along[i] > along.back() * static_cast<double>(course.size()) / steps)
      course.push_back(points[i]);
  course.push_back(points.back());
  return course;
}

}  // namespace nurbify
