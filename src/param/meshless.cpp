// Meshless parameterization (Floater and Reimers 2001; Tekumalla 2005, chapter 6) of evenly spaced nodes, which the
// other points then follow. A node's neighbours are those of a Delaunay triangulation in its tangent plane, with
// mean-value weights, so that a flat cloud maps to itself. The method needs the outline in the plane. Where no sides
// give it, the cloud is unrolled first: tangent planes are turned to agree with each other, as rigidly as possible.
#include "param/meshless.h"

#include <algorithm>
#include <queue>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "param/flat_mesh.h"
#include "param/local_map.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double nodes_wanted = 6000;
constexpr int star_size = 16, unrolling_size = 10;

double node_spacing(const std::vector<Vec3>& points, const PointIndex& index, const Noise& noise) {
  std::vector<Neighbour> found;
  std::vector<double> reaches;
  for (const int i : random_subset(points.size(), 500)) {
    index.nearest(points[i], noise.neighbours, found);
    reaches.push_back(std::sqrt(found.back().squared_distance));
  }
  const double reach = median(reaches),
               area = pi * square(reach) * static_cast<double>(points.size()) / noise.neighbours;
  return std::max(0.75 * std::sqrt(area / nodes_wanted), 0.35 * reach);
}

struct Star {
  Eigen::Matrix<double, 3, 2> plane;  // orthonormal
  std::vector<int> neighbours;        // the nearest first

  Vec3 normal() const { return plane.col(0).cross(plane.col(1)); }
  Vec2 flat(const Vec3& offset) const { return (plane.transpose() * offset).normalized() * offset.norm(); }
};

std::vector<Star> stars_of(const std::vector<Vec3>& nodes) {
  const PointIndex index(nodes);
  std::vector<Star> stars(nodes.size());
  parallel_for(nodes.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(nodes[i], star_size + 1, found);
    stars[i].plane = principal_axes(nodes, found).axes.rightCols<2>();
    for (const Neighbour& neighbour : found)
      if (neighbour.squared_distance > 0) stars[i].neighbours.push_back(neighbour.index);
  });
  return stars;
}

// The largest set of nodes that are joined through their nearest neighbours.
std::vector<Vec3> largest_piece(const std::vector<Vec3>& nodes) {
  const std::vector<Star> stars = stars_of(nodes);
  DisjointSets pieces(static_cast<int>(nodes.size()));
  for (int i = 0; i < nodes.size(); ++i)
    for (int k = 0; k < std::min<int>(unrolling_size, std::ssize(stars[i].neighbours)); ++k)
      pieces.join(i, stars[i].neighbours[k]);
  std::vector<int> sizes(nodes.size());
  for (int i = 0; i < nodes.size(); ++i) ++sizes[pieces.root(i)];
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  std::vector<Vec3> piece;
  for (int i = 0; i < nodes.size(); ++i)
    if (pieces.root(i) == largest) piece.push_back(nodes[i]);
  return piece;
}

// Turns each tangent plane to continue its neighbour's, spreading from the middle and across creases last.
void align_planes(const std::vector<Vec3>& nodes, std::vector<Star>& stars) {
  std::vector<std::vector<int>> links(nodes.size());
  for (int i = 0; i < nodes.size(); ++i) {
    for (const int other : stars[i].neighbours) {
      links[i].push_back(other);
      links[other].push_back(i);
    }
  }
  const int middle = PointIndex(nodes).nearest(principal_axes(nodes).centre).index;
  using Step = std::tuple<double, int, int>;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> queue;
  queue.emplace(0, middle, middle);
  for (std::vector<char> done(nodes.size()); !queue.empty();) {
    const auto [cost, from, node] = queue.top();
    queue.pop();
    if (done[node]) continue;
    done[node] = true;
    const Vec3 before = stars[from].normal(),
               normal = stars[node].normal() * (stars[node].normal().dot(before) < 0 ? -1 : 1);
    const Vec3 x = stars[from].plane.col(0),
               carried = (x - x.dot(normal) / (1 + before.dot(normal)) * (before + normal)).normalized();
    stars[node].plane << carried, normal.cross(carried);
    for (const int next : links[node])
      if (!done[next])
        queue.emplace(
            cost + (nodes[next] - nodes[node]).norm() * (1 + 30 * stars[next].normal().cross(normal).squaredNorm()),
            node, next);
  }
}

FlatPoints unroll(const std::vector<Vec3>& nodes, const std::vector<Star>& stars) {
  struct Edge {
    int from, to;
    Vec2 offset;
  };
  std::vector<Edge> edges;
  std::vector<Triplet> entries;
  for (int i = 0; i < nodes.size(); ++i) {
    entries.emplace_back(i, i, 1e-9);
    for (int k = 0; k < std::min<int>(unrolling_size, std::ssize(stars[i].neighbours)); ++k) {
      const int j = stars[i].neighbours[k];
      edges.push_back({i, j, stars[i].flat(nodes[j] - nodes[i])});
      entries.insert(entries.end(), {{i, i, 1}, {j, j, 1}, {std::max(i, j), std::min(i, j), -1}});
    }
  }
  const SparseMatrix laplacian = from_triplets(std::ssize(nodes), std::ssize(nodes), entries);
  const Cholesky factor(laplacian);
  std::vector<Vec2> turns(nodes.size(), {1, 0});  // cosine and sine
  FlatPoints flat;
  for (int round = 0; round < 30; ++round) {
    FlatPoints pulls = FlatPoints::Zero(std::ssize(nodes), 2);
    for (const auto& [from, to, offset] : edges) {
      const Vec2 turned = turns[from].x() * offset + turns[from].y() * Vec2(-offset.y(), offset.x());
      pulls.row(to) += turned;
      pulls.row(from) -= turned;
    }
    flat = factor.solve(pulls);
    std::ranges::fill(turns, Vec2::Zero());
    for (const auto& [from, to, offset] : edges) {
      const Vec2 now = flat.row(to) - flat.row(from);
      turns[from] += Vec2(offset.dot(now), cross(offset, now));
    }
    for (Vec2& turn : turns) turn.normalize();
  }
  return flat;
}

// The Delaunay neighbours of a node, anticlockwise, with their mean-value weights; none if they do not surround it.
// Inverted in the node, they are the convex hull.
std::vector<std::pair<int, double>> fan_weights(const std::vector<Vec3>& nodes, int node, const Star& star) {
  std::vector<std::pair<int, Vec2>> fan;
  for (const int other : star.neighbours) {
    const Vec2 offset = star.flat(nodes[other] - nodes[node]);
    if (!offset.isZero(0)) fan.emplace_back(other, offset / offset.squaredNorm());
  }
  std::ranges::sort(fan, {}, [](const auto& entry) { return std::atan2(entry.second.y(), entry.second.x()); });
  const auto inverted = [&](std::size_t k) -> const Vec2& { return fan[k % fan.size()].second; };
  for (std::size_t k = 0; k < fan.size(); ++k)
    if (const double gap = signed_angle(inverted(k), inverted(k + 1)); gap < 0 || gap > radians(150)) return {};
  for (std::size_t k = 0, convex = 0; convex < fan.size() && fan.size() > 3;) {
    if (cross(inverted(k + 1) - inverted(k), inverted(k + 2) - inverted(k + 1)) > 0) {
      ++k;
      ++convex;
    } else {
      fan.erase(fan.begin() + static_cast<long>((k + 1) % fan.size()));
      convex = 0;
    }
  }
  std::vector<std::pair<int, double>> weights;
  const auto half_tangent = [&](std::size_t k) { return std::tan(signed_angle(inverted(k), inverted(k + 1)) / 2); };
  for (std::size_t k = 0; k < fan.size() && fan.size() >= 3; ++k)
    weights.emplace_back(fan[k].first, (half_tangent(k + fan.size() - 1) + half_tangent(k)) * inverted(k).norm());
  return weights;
}

// The first `fixed` nodes stay at `flat`. So does any node that its neighbours do not surround, if none is fixed;
// otherwise such a node is on the rim of a hole, and goes to the mean of its nearest.
std::vector<Vec2> solve_combinations(const std::vector<Vec3>& nodes, const std::vector<Star>& stars, FlatPoints flat,
                                     int fixed) {
  std::vector<Triplet> entries;
  for (int node = 0; node < nodes.size(); ++node) {
    std::vector<std::pair<int, double>> weights;
    if (node >= fixed) weights = fan_weights(nodes, node, stars[node]);
    if (node >= fixed && fixed > 0 && weights.empty())
      for (const int other : stars[node].neighbours)
        weights.emplace_back(other, 1 / (nodes[other] - nodes[node]).squaredNorm());
    double total = 0;
    for (const auto& [other, weight] : weights) total += weight;
    // A hair of each node's own position keeps a closed or a loose piece solvable.
    constexpr double own_share = 1e-10;
    entries.emplace_back(node, node, 1);
    for (const auto& [other, weight] : weights) entries.emplace_back(node, other, -(1 - own_share) * weight / total);
    if (!weights.empty()) flat.row(node) *= own_share;
  }
  const SparseMatrix matrix = from_triplets(std::ssize(nodes), std::ssize(nodes), entries);
  const Eigen::MatrixXd solution = solve_unsymmetric(matrix, flat);
  std::vector<Vec2> result;
  for (int node = 0; node < nodes.size(); ++node) result.emplace_back(solution.row(node));
  return result;
}

// `nodes` are those on the border.
std::vector<Vec2> map_within_border(const std::vector<Vec3>& points, const PointIndex& index, double spacing,
                                    std::vector<Vec3> nodes, const std::vector<Vec2>& border) {
  nodes = spaced_out(points, index, spacing, std::move(nodes));
  FlatPoints flat = FlatPoints::Constant(std::ssize(nodes), 2, 0.5);
  for (int i = 0; i < border.size(); ++i) flat.row(i) = border[i];
  const Chart chart{Parameterization::meshless,
                    solve_combinations(nodes, stars_of(nodes), flat, static_cast<int>(border.size()))};
  return extend_chart(nodes, chart, points);
}

}  // namespace

std::vector<Vec2> meshless_map(const std::vector<Vec3>& points, const Noise& noise, const std::vector<Vec3>& outline,
                               const std::vector<Vec2>& positions) {
  const PointIndex index(points);
  const double spacing = node_spacing(points, index, noise);
  std::vector<int> kept{0};
  for (int i = 1; i < outline.size(); ++i)
    if ((outline[i] - outline[kept.back()]).norm() > spacing / 2) kept.push_back(i);
  return map_within_border(points, index, spacing, pick(outline, kept), pick(positions, kept));
}

Chart meshless_chart(const std::vector<Vec3>& points, const Noise& noise) {
  const PointIndex index(points);
  const std::vector<Vec3> nodes = largest_piece(spaced_out(points, index, node_spacing(points, index, noise)));
  std::vector<Star> stars = stars_of(nodes);
  align_planes(nodes, stars);
  Chart chart{Parameterization::meshless, solve_combinations(nodes, stars, unroll(nodes, stars), 0)};
  chart.flat = extend_chart(nodes, chart, points);
  return chart;
}

std::vector<Vec2> meshless_parameters(const std::vector<Vec3>& points, const Noise& noise, const Sides& sides) {
  const PointIndex index(points);
  const double spacing = node_spacing(points, index, noise);
  std::vector<Vec3> nodes;
  std::vector<Vec2> border;
  for (const int direction : {0, 1}) {
    const int steps = static_cast<int>(std::clamp(side_lengths(sides)[direction] / spacing, 4.0, 5000.0));
    for (const int end : {0, 1}) {
      for (int k = direction; k <= steps - direction; ++k) {
        nodes.push_back(evaluate(sides[direction][end], 1.0 * k / steps));
        border.push_back(direction == 0 ? Vec2(1.0 * k / steps, end) : Vec2(end, 1.0 * k / steps));
      }
    }
  }
  std::vector<Vec2> uv = map_within_border(points, index, spacing, std::move(nodes), border);
  for (Vec2& place : uv) place = place.cwiseMax(0).cwiseMin(1);
  return uv;
}

}  // namespace nurbify
