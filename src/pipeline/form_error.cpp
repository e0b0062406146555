// The peak-to-valley range of the signed distances from the face's own surface. Two kinds of point say nothing of the
// form: those on a blunted edge, and strays. A stray is told by its neighbours and not by its distance, so that a dent
// counts however deep it is.
#include "pipeline/form_error.h"

#include <numeric>

#include "analytic/surfaces.h"
#include "core/random.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

constexpr double blunted_spacings = 3;
constexpr std::size_t most_form_points = 10000, most_scatter_points = 300;
constexpr int form_neighbours = 8;
constexpr double stray_deviations = 4, deviations_per_median = 1.4826;

// Points along the face's edges, at most about `step` apart. A cut through a closed face is no edge of the part.
std::vector<Vec3> points_on_edges(const Brep& brep, const Brep::Face& face, double step) {
  constexpr int chords = 16, most_steps = 1000;
  std::vector<Vec3> points;
  for (const Brep::Loop& loop : face.loops) {
    for (const Brep::Coedge& coedge : loop) {
      const Brep::Edge& edge = brep.edges[coedge.edge];
      if (edge.pole || edge.first.face == edge.second.face) continue;
      const Knots& range = coedge.curve.knots;
      const auto at = [&](double chord) {
        return point_at(*face.exact, evaluate(coedge.curve, std::lerp(range.start(), range.end(), chord / chords)));
      };
      for (int chord = 0; chord < chords; ++chord) {
        const int steps = 1 + static_cast<int>(std::min<double>(most_steps, (at(chord + 1) - at(chord)).norm() / step));
        for (int i = 0; i < steps; ++i) points.push_back(at(chord + static_cast<double>(i) / steps));
      }
    }
  }
  return points;
}

// A narrow face keeps the half of its points that is farthest from its edges.
std::vector<Vec3> away_from_edges(std::vector<Vec3> points, const std::vector<Vec3>& edges, double margin) {
  if (edges.empty()) return points;
  const PointIndex index(edges);
  std::vector<double> clearances;
  clearances.reserve(points.size());
  for (const Vec3& point : points) clearances.push_back(index.nearest(point).squared_distance);
  const double least = std::min(square(margin), median(clearances));
  std::vector<Vec3> kept;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (clearances[i] >= least) kept.push_back(points[i]);
  return kept;
}

double band_without_strays(const ExactSurface& surface, const std::vector<Vec3>& points) {
  std::vector<double> heights;
  std::vector<Vec3> feet;
  for (const Vec3& point : points) {
    const Offset offset = offset_from(surface, point);
    heights.push_back(offset.distance);
    feet.emplace_back(point - offset.distance * offset.normal);
  }
  const PointIndex index(feet);
  std::vector<Neighbour> near;
  const auto step_from_neighbours = [&](int i) {
    index.nearest(feet[i], form_neighbours + 1, near);
    std::vector<double> around;
    for (const Neighbour& neighbour : near)
      if (neighbour.index != i) around.push_back(heights[neighbour.index]);
    return std::abs(heights[i] - median(around));
  };
  std::vector<double> steps;
  for (const int i : random_subset(points.size(), most_scatter_points)) steps.push_back(step_from_neighbours(i));
  const double reach = stray_deviations * deviations_per_median * median(steps);
  const auto belongs = [&](int i) { return step_from_neighbours(i) <= reach; };
  const std::vector<int> order = order_of(heights);
  // Half of the sample belongs, so both searches end.
  return heights[*std::find_if(order.rbegin(), order.rend(), belongs)] -
         heights[*std::find_if(order.begin(), order.end(), belongs)];
}

}  // namespace

double form_error_of(const Brep& brep, int face, double area, std::span<const Vec3> points,
                     const std::vector<int>& on_face) {
  if (on_face.size() < 2 || !(area > 0)) return 0;
  const double spacing = std::sqrt(area / static_cast<double>(on_face.size()));
  std::vector<Vec3> sample;
  for (const int i : random_subset(on_face.size(), most_form_points)) sample.push_back(points[on_face[i]]);
  const std::vector<Vec3> edges = points_on_edges(brep, brep.faces[face], spacing);
  return band_without_strays(*brep.faces[face].exact,
                             away_from_edges(std::move(sample), edges, blunted_spacings * spacing));
}

}  // namespace nurbify
