// Liepa 2003, "Filling holes in meshes": the triangulation of the rim with the least area and bending, by dynamic
// programming; then refinement to the surrounding density, and thin-plate fairing.
#include <limits>
#include <numeric>

#include "clean/holes/hole.h"
#include "core/sparse.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {
namespace {

constexpr int longest_searched_rim = 300;  // the search takes cubic time
constexpr double never = std::numeric_limits<double>::infinity();

// Cuts off the ears with the shortest chords until the rest is short enough to search.
std::vector<int> shortened_rim(const Hole& hole, HolePatch& patch) {
  std::vector<int> rim(hole.size);
  std::iota(rim.begin(), rim.end(), 0);
  while (rim.size() > longest_searched_rim) {
    std::pair<double, int> best{never, 0};
    for (int i = 1; i + 1 < rim.size(); ++i) {
      const double chord = (patch.points[rim[i + 1]] - patch.points[rim[i - 1]]).squaredNorm();
      if (chord < best.first && !hole.edges.contains({rim[i - 1], rim[i + 1]})) best = {chord, i};
    }
    if (best.first == never) break;
    patch.triangles.push_back({rim[best.second - 1], rim[best.second], rim[best.second + 1]});
    rim.erase(rim.begin() + best.second);
  }
  return rim;
}

// False if each triangulation would repeat an edge of the mesh.
bool triangulate(const Hole& hole, const std::vector<int>& rim, HolePatch& patch) {
  struct Span {
    double cost = never;
    int tip = 0;
    Vec3 normal = Vec3::Zero();  // of the triangle on the chord
  };
  const int size = static_cast<int>(rim.size());
  std::vector<std::vector<Span>> spans(size, std::vector<Span>(size));
  const auto outside = [&](int i, int j) {
    return Vec3((hole.vicinity.normals[rim[i]] + hole.vicinity.normals[rim[j]]).normalized());
  };
  for (int i = 0; i + 1 < size; ++i) spans[i][i + 1] = {0, 0, outside(i, i + 1)};
  for (int width = 2; width < size; ++width) {
    for (int i = 0, j = width; j < size; ++i, ++j) {
      if (width < size - 1 && hole.edges.contains({rim[i], rim[j]})) continue;
      const double chord = (patch.points[rim[j]] - patch.points[rim[i]]).squaredNorm();
      for (int tip = i + 1; tip < j; ++tip) {
        const Span &left = spans[i][tip], &right = spans[tip][j];
        if (left.cost + right.cost >= spans[i][j].cost) continue;
        const Vec3 area = area_vector(patch, {rim[i], rim[tip], rim[j]}), normal = area.normalized();
        const double bending = square(1 - normal.dot(left.normal)) + square(1 - normal.dot(right.normal));
        const double cost = left.cost + right.cost + (area.norm() + 0.05 * chord) * (1 + bending);
        if (cost < spans[i][j].cost) spans[i][j] = {cost, tip, normal};
      }
    }
  }
  if (spans[0][size - 1].cost == never) return false;
  for (std::vector<std::pair<int, int>> open{{0, size - 1}}; !open.empty();) {
    const auto [i, j] = open.back();
    open.pop_back();
    if (j - i < 2) continue;
    const int tip = spans[i][j].tip;
    patch.triangles.push_back({rim[i], rim[tip], rim[j]});
    open.insert(open.end(), {{i, tip}, {tip, j}});
  }
  return true;
}

void add_fan(const std::vector<int>& rim, HolePatch& patch) {
  Vec3 sum = Vec3::Zero();
  for (int i = 0; i < rim.size(); ++i) {
    sum += patch.points[rim[i]];
    patch.triangles.push_back({rim[i], rim[(i + 1) % rim.size()], static_cast<int>(patch.points.size())});
  }
  patch.points.emplace_back(sum / rim.size());
}

// Calls change(a, b, c, d) for inner edges ab with triangles abc and bad. It returns the triangles that replace those
// two, or none. Each triangle changes once at most. False if none did.
template <class Change>
bool change_edges(HolePatch& patch, const Change& change) {
  const std::vector<int> twins = find_twins(patch);
  std::vector<char> changed(patch.triangles.size());
  for (int h = 0; h < twins.size(); ++h) {
    const int twin = twins[h];
    if (twin < h || changed[h / 3] || changed[twin / 3]) continue;
    const std::vector<Triangle> made = change(tail(patch, h), head(patch, h), tail(patch, previous_half_edge(h)),
                                              tail(patch, previous_half_edge(twin)));
    if (made.empty()) continue;
    changed[h / 3] = changed[twin / 3] = true;
    patch.triangles[h / 3] = made[0];
    patch.triangles[twin / 3] = made[1];
    patch.triangles.insert(patch.triangles.end(), made.begin() + 2, made.end());
  }
  return std::ranges::count(changed, true) > 0;
}

void flip_to_delaunay(HolePatch& patch, const Hole& hole) {
  constexpr int max_passes = 40;
  std::set<std::pair<int, int>> edges = hole.edges;
  for (int h = 0; h < 3 * patch.triangles.size(); ++h)
    if (tail(patch, h) < head(patch, h)) edges.emplace(tail(patch, h), head(patch, h));
  const auto flip_edge = [&](int a, int b, int c, int d) -> std::vector<Triangle> {
    const std::vector<Vec3>& p = patch.points;
    if (angle_between(p[a] - p[c], p[b] - p[c]) + angle_between(p[a] - p[d], p[b] - p[d]) < 1.001 * pi) return {};
    if (!edges.insert(std::minmax(c, d)).second) return {};
    edges.erase(std::minmax(a, b));
    return {{a, d, c}, {b, c, d}};
  };
  for (int pass = 0; pass < max_passes && change_edges(patch, flip_edge); ++pass) {
  }
}

// Cotangent weights, kept positive. Each row is scaled so that its square is the bending energy round its vertex.
SparseMatrix laplacian_of(const Scan& mesh) {
  std::vector<double> areas(mesh.points.size(), 1e-300);
  std::vector<Triplet> entries;
  for (int h = 0; h < 3 * mesh.triangles.size(); ++h) {
    const int a = tail(mesh, h), b = head(mesh, h);
    const Vec3& apex = mesh.points[tail(mesh, previous_half_edge(h))];
    const double angle = angle_between(mesh.points[a] - apex, mesh.points[b] - apex);
    const double weight = 0.5 / std::tan(std::clamp(angle, radians(5), radians(88)));
    entries.insert(entries.end(), {{a, b, weight}, {b, a, weight}, {a, a, -weight}, {b, b, -weight}});
    for (const int end : {a, b}) areas[end] += weight * (mesh.points[a] - mesh.points[b]).squaredNorm() / 4;
  }
  for (Triplet& entry : entries) entry = {entry.row(), entry.col(), entry.value() / std::sqrt(areas[entry.row()])};
  return from_triplets(std::ssize(areas), std::ssize(areas), entries);
}

}  // namespace

HolePatch span_rim(const Hole& hole) {
  HolePatch patch{{hole.vicinity.points.begin(), hole.vicinity.points.begin() + hole.size}};
  const std::vector<int> rim = shortened_rim(hole, patch);
  if (!triangulate(hole, rim, patch)) add_fan(rim, patch);
  return patch;
}

HolePatch span_patch(const Hole& hole) {
  HolePatch patch = span_rim(hole);
  even_out(patch, hole);
  fair(patch, hole, 0);
  return patch;
}

void even_out(HolePatch& patch, const Hole& hole) {
  constexpr int max_passes = 16;
  const auto split_edge = [&](int a, int b, int c, int d) -> std::vector<Triangle> {
    const Vec3 middle = (patch.points[a] + patch.points[b]) / 2;
    const auto is_near = [&](int vertex, double spacings) {
      return (patch.points[vertex] - middle).norm() < spacings * hole.spacing;
    };
    if (is_near(a, 0.8) || is_near(c, 0.45) || is_near(d, 0.45)) return {};
    const int added = static_cast<int>(patch.points.size());
    patch.points.push_back(middle);
    return {{a, added, c}, {added, b, c}, {b, added, d}, {added, a, d}};
  };
  flip_to_delaunay(patch, hole);
  for (int pass = 0; pass < max_passes && change_edges(patch, split_edge); ++pass) flip_to_delaunay(patch, hole);
}

void fair(HolePatch& patch, const Hole& hole, double scale) {
  const int count = static_cast<int>(patch.points.size()), inner = count - hole.size;
  if (inner == 0) return;
  Scan joined = patch;
  joined.points.insert(joined.points.end(), hole.vicinity.points.begin() + hole.size, hole.vicinity.points.end());
  for (Triangle triangle : hole.vicinity.triangles) {
    for (int& vertex : triangle) vertex += vertex < hole.size ? 0 : inner;
    joined.triangles.push_back(triangle);
  }
  Eigen::MatrixXd positions(joined.points.size(), 3);
  for (int i = 0; i < positions.rows(); ++i) positions.row(i) = (joined.points[i] - patch.points[0]).transpose();

  const SparseMatrix bending = laplacian_of(joined).topRows(count), of_inner = bending.middleCols(hole.size, inner);
  SparseMatrix system = of_inner.transpose() * of_inner;
  for (int i = 0; i < inner; ++i)
    system.coeffRef(i, i) += scale > 0 ? square(hole.spacing / square(scale)) : 1e-12 * system.coeff(i, i);
  const Eigen::MatrixXd moves = Cholesky(system).solve(-(of_inner.transpose() * (bending * positions)));
  for (int i = 0; i < inner; ++i) patch.points[hole.size + i] += moves.row(i).transpose();
}

}  // namespace nurbify
