// The sections are the pieces that are left of the minimum spanning tree when its few far longest edges are cut.
#include "scan/sampling/sections.h"

#include <algorithm>

#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "core/polyline.h"
#include "core/random.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "scan/principal_axes.h"
#include "scan/sampling/tour.h"

namespace nurbify {
namespace {

constexpr int most_sections = 32, fewest_section_points = 8;
constexpr std::size_t most_tree_points = 4000;
constexpr double most_section_points = 500;
constexpr double least_gap_ratio = 1.8;  // of the shortest edge between two sections to the longest within one
constexpr double least_spacing = 20;     // in sigmas, at which noise turns a polyline by under ten degrees

// The noise across the curves that the points lie on; nothing if their neighbourhoods are not lines.
std::optional<double> noise_across_curves(const std::vector<Vec3>& points) {
  constexpr int neighbours = 5;
  constexpr double widest_line = 0.3;
  const PointIndex index(points);
  std::vector<Neighbour> found;
  std::vector<double> widths, squares;
  for (const int probe : random_subset(points.size(), 200)) {
    index.nearest(points[probe], neighbours, found);
    const PrincipalAxes frame = principal_axes(points, found);
    if (frame.spread[2] == 0) continue;
    widths.push_back(frame.spread[1] / frame.spread[2]);
    Eigen::Matrix<double, neighbours, 3> terms;
    Eigen::Matrix<double, neighbours, 2> offsets;
    for (int k = 0; k < neighbours; ++k) {
      const Vec3 local = frame.axes.transpose() * (points[found[k].index] - frame.centre);
      terms.row(k) << 1, local[2] / frame.spread[2], square(local[2] / frame.spread[2]);
      offsets.row(k) = local.head<2>();
    }
    const Eigen::Matrix3d gram = terms.transpose() * terms + 1e-12 * Eigen::Matrix3d::Identity();
    squares.push_back((offsets - terms * (gram.inverse() * (terms.transpose() * offsets))).squaredNorm());
  }
  if (widths.empty() || median(widths) > widest_line) return std::nullopt;
  // A parabola leaves four degrees of freedom. Their lower quartile is taken, since tight bends leave more.
  return std::sqrt(quantile(std::move(squares), 0.25) / 1.92);
}

struct TreeEdge {
  double length;
  int a, b;
};

// Prim's method; the shortest edge first.
std::vector<TreeEdge> spanning_tree(const std::vector<Vec3>& points) {
  std::vector<TreeEdge> tree, open;
  for (int i = 1; i < points.size(); ++i) open.push_back({HUGE_VAL, 0, i});
  for (int last = 0; !open.empty(); open.pop_back()) {
    for (TreeEdge& edge : open)
      if (const double squared = (points[edge.b] - points[last]).squaredNorm(); squared < edge.length)
        edge = {squared, last, edge.b};
    std::swap(*std::ranges::min_element(open, {}, &TreeEdge::length), open.back());
    last = open.back().b;
    tree.push_back({std::sqrt(open.back().length), open.back().a, last});
  }
  sort_by(tree, &TreeEdge::length);
  return tree;
}

// The points of each piece that the edges join. Those of specks are left out.
std::vector<std::vector<Vec3>> pieces_joined_by(std::span<const TreeEdge> edges, const std::vector<Vec3>& nodes,
                                                const std::vector<Vec3>& points) {
  DisjointSets sets(static_cast<int>(nodes.size()));
  for (const TreeEdge& edge : edges) sets.join(edge.a, edge.b);
  const DisjointSets::Labels labels = sets.labels();
  const PointIndex index(nodes);
  std::vector<std::vector<Vec3>> pieces(labels.count);
  for (const Vec3& point : points) pieces[labels.of_item[index.nearest(point).index]].push_back(point);
  std::erase_if(pieces, [](const std::vector<Vec3>& piece) { return piece.size() < fewest_section_points; });
  return pieces;
}

// Puts the pieces in order. Each must lie beyond the plane of the last, as the parts of one section do not.
bool stack_up(std::vector<std::vector<Vec3>>& pieces) {
  constexpr double least_rise = 0.2, flattest = 0.02, most_warp = 0.25;
  std::vector<Vec3> centres;
  for (const std::vector<Vec3>& piece : pieces) centres.push_back(principal_axes(piece).centre);
  const std::vector<int> order = shortest_tour(centres, false);
  pieces = pick(pieces, order);
  centres = pick(centres, order);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const PrincipalAxes frame = principal_axes(pieces[i]);
    const bool is_straight = frame.spread[1] < flattest * frame.spread[2];
    if (frame.spread[0] > most_warp * frame.spread[1] && !is_straight) return false;
    const auto rise_to = [&](std::size_t other) {
      const Vec3 way = (centres[other] - centres[i]).normalized();
      return is_straight ? way.cross(frame.axes.col(2)).norm() : std::abs(way.dot(frame.normal()));
    };
    if ((i > 0 && rise_to(i - 1) < least_rise) || (i + 1 < pieces.size() && rise_to(i + 1) < least_rise)) return false;
  }
  return true;
}

// The tour of an open curve either jumps back to its start, or returns along the curve and so encloses nothing.
bool is_closed_curve(const std::vector<Vec3>& tour) {
  constexpr double least_jump = 4, least_width = 0.25;
  std::vector<double> edges;
  Vec3 area = Vec3::Zero();
  for (std::size_t i = 0; i < tour.size(); ++i) {
    const Vec3& next = tour[(i + 1) % tour.size()];
    edges.push_back((next - tour[i]).norm());
    area += (tour[i] - tour[0]).cross(next - tour[0]) / 2;
  }
  const double length = distances_along(tour).back(), mean_edge = length / static_cast<double>(tour.size());
  return std::ranges::max(edges) < std::min(least_jump * quantile(edges, 0.85), length / 5) &&
         2 * area.norm() / length > least_width * mean_edge;
}

// A curve goes on as it was going, but for a few corners. A tour of points that fill an area does not.
bool runs_smoothly(const std::vector<Vec3>& curve) {
  std::vector<double> turns;
  for (std::size_t i = 2; i < curve.size(); ++i)
    turns.push_back(angle_between(curve[i - 1] - curve[i - 2], curve[i] - curve[i - 1]));
  return curve.size() >= fewest_section_points && quantile(std::move(turns), 0.8) < radians(35);
}

std::optional<SectionStack> stack_of(std::vector<std::vector<Vec3>> pieces, double noise) {
  if (pieces.size() < 2 || !stack_up(pieces)) return std::nullopt;
  SectionStack stack{.noise = noise};
  for (std::vector<Vec3>& piece : pieces) {
    double spacing = std::max(least_spacing * noise, 1e-6 * bounding_box(piece).diagonal().norm());
    const PointIndex index(piece);
    std::vector<Vec3> points = spaced_out(piece, index, spacing);
    while (static_cast<double>(points.size()) > most_section_points) points = spaced_out(piece, index, spacing *= 1.5);
    if (points.size() < fewest_section_points) return std::nullopt;
    std::vector<Vec3> curve = pick(points, shortest_tour(points, true));
    const bool closed = is_closed_curve(curve);
    if (!closed) curve = pick(points, shortest_tour(points, false));
    if (!runs_smoothly(curve) || (!stack.curves.empty() && closed != stack.closed)) return std::nullopt;
    stack.closed = closed;
    stack.curves.push_back(std::move(curve));
  }
  return stack;
}

}  // namespace

std::optional<SectionStack> find_sections(const std::vector<Vec3>& points) {
  if (points.size() < 2L * fewest_section_points) return std::nullopt;
  const std::vector<Vec3> nodes = pick(points, random_subset(points.size(), most_tree_points));
  const std::optional<double> noise = noise_across_curves(nodes);
  if (!noise) return std::nullopt;
  const std::vector<TreeEdge> tree = spanning_tree(nodes);
  // Unevenly spaced sections show several jumps in length. Only the lowest parts them all.
  for (std::size_t kept = tree.size() - std::min<std::size_t>(most_sections - 1, tree.size() / fewest_section_points);
       kept < tree.size(); ++kept) {
    if (tree[kept].length <= least_gap_ratio * tree[kept - 1].length) continue;
    if (auto stack = stack_of(pieces_joined_by(std::span(tree).first(kept), nodes, points), *noise)) return stack;
  }
  return std::nullopt;
}

}  // namespace nurbify
