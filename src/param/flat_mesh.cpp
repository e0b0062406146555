// Minimises the symmetric Dirichlet energy, |J|^2 + |J^-1|^2, which grows without bound as a triangle collapses (Smith
// and Schaefer 2015). The steps are L-BFGS steps that start from the inverse of a Laplacian, and stop short of the
// first triangle that would turn over. The Laplacian is weighted by how stiff each triangle is at present, which
// matters at the start, when a deep shape is squeezed into the middle of a disc.
#include "param/flat_mesh.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "core/geometry.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

using Eigen::Matrix2d;

double dot(const FlatPoints& a, const FlatPoints& b) { return a.cwiseProduct(b).sum(); }

class StretchEnergy {
 public:
  explicit StretchEnergy(const FlatMesh& mesh) : mesh_(mesh) {
    for (const FlatTriangle& triangle : mesh.triangles) {
      Matrix2d rest;
      rest << triangle.corners[1] - triangle.corners[0], triangle.corners[2] - triangle.corners[0];
      inverses_.emplace_back(rest.inverse());
      areas_.push_back(triangle.importance * rest.determinant() / 2);
    }
  }

  double area(std::size_t t) const { return areas_[t]; }

  Matrix2d jacobian(const FlatPoints& points, std::size_t t) const {
    const FlatTriangle& triangle = mesh_.triangles[t];
    const Vec2 origin = flat_corner(mesh_, points, triangle, 0);
    Matrix2d edges;
    edges.col(0) = flat_corner(mesh_, points, triangle, 1) - origin;
    edges.col(1) = flat_corner(mesh_, points, triangle, 2) - origin;
    return edges * inverses_[t];
  }

  double value(const FlatPoints& points) const {
    return parallel_sum(areas_.size(), 0.0, [&](std::size_t t) {
      const Matrix2d j = jacobian(points, t);
      return j.determinant() > 0 ? areas_[t] * j.squaredNorm() * (1 + 1 / square(j.determinant())) : HUGE_VAL;
    });
  }

  FlatPoints gradient(const FlatPoints& points) const {
    FlatPoints gradient = FlatPoints::Zero(points.rows(), 2);
    for (std::size_t t = 0; t < areas_.size(); ++t) {
      const Matrix2d j = jacobian(points, t), inverse = j.inverse().transpose();
      const Matrix2d forces = 2 * areas_[t] * (j - inverse * inverse.transpose() * inverse) * inverses_[t].transpose();
      const Triangle& vertices = mesh_.triangles[t].vertices;
      gradient.row(vertices[0]) -= forces.rowwise().sum();
      gradient.row(vertices[1]) += forces.col(0);
      gradient.row(vertices[2]) += forces.col(1);
    }
    for (int vertex = 0; vertex < mesh_.pinned.size(); ++vertex)
      if (mesh_.pinned[vertex]) gradient.row(vertex).setZero();
    return gradient;
  }

  SparseMatrix weighted_laplacian(const FlatPoints& points) const {
    std::vector<Triplet> entries;
    entries.reserve(6 * areas_.size() + 1);
    for (std::size_t t = 0; t < areas_.size(); ++t) {
      const double stiffness = 2 * areas_[t] * (1 + square(jacobian(points, t).inverse().squaredNorm()) / 2);
      const std::array<Vec2, 3> slopes{-inverses_[t].colwise().sum(), inverses_[t].row(0), inverses_[t].row(1)};
      const Triangle& vertices = mesh_.triangles[t].vertices;
      for (int a = 0; a < 3; ++a)
        for (int b = 0; b < 3; ++b)
          if (vertices[a] >= vertices[b] && !is_pinned(vertices[a]) && !is_pinned(vertices[b]))
            entries.emplace_back(vertices[a], vertices[b],
                                 stiffness * slopes[a].dot(slopes[b]) * (a == b ? 1 + 1e-10 : 1));
    }
    for (int vertex = 0; vertex < mesh_.vertices; ++vertex)
      entries.emplace_back(vertex, vertex, is_pinned(vertex) ? 1 : 1e-12);
    return from_triplets(mesh_.vertices, mesh_.vertices, entries);
  }

 private:
  bool is_pinned(int vertex) const { return !mesh_.pinned.empty() && mesh_.pinned[vertex]; }

  const FlatMesh& mesh_;
  std::vector<Matrix2d> inverses_;
  std::vector<double> areas_;
};

// Up to `steps` L-BFGS steps; returns the energy reached.
double descend(const StretchEnergy& energy, const Cholesky& laplacian, int steps, FlatPoints& points) {
  struct Pair {
    FlatPoints move, change;
    double curvature, share = 0;
  };
  std::deque<Pair> history;
  double value = energy.value(points);
  FlatPoints gradient = energy.gradient(points);
  for (int step = 0; step < steps; ++step) {
    FlatPoints direction = -gradient;
    for (Pair& pair : history) {
      pair.share = dot(pair.move, direction) / pair.curvature;
      direction -= pair.share * pair.change;
    }
    direction = laplacian.solve(direction);
    for (auto pair = history.rbegin(); pair != history.rend(); ++pair)
      direction += (pair->share - dot(pair->change, direction) / pair->curvature) * pair->move;

    const double slope = dot(gradient, direction);
    double length = 1, next = energy.value(points + direction);
    while (!(next <= value + 0.1 * length * slope) && length > 1e-9)
      next = energy.value(points + (length /= 2) * direction);
    // Far from the minimum the energy flattens faster than its quadratic model.
    for (double farther; history.empty() && length >= 1 && length < 16; length *= 2, next = farther)
      if (!((farther = energy.value(points + 2 * length * direction)) < next)) break;
    if (!(next < value)) break;

    points += length * direction;
    value = next;
    Pair pair{length * direction, -gradient, 0};
    gradient = energy.gradient(points);
    pair.change += gradient;
    pair.curvature = dot(pair.move, pair.change);
    if (pair.curvature > 0) history.push_front(std::move(pair));
    if (history.size() > 5) history.pop_back();
  }
  return value;
}

}  // namespace

void rescale_axes(FlatMesh& mesh, FlatPoints& points) {
  const StretchEnergy energy(mesh);
  Vec2 lengths = Vec2::Zero();
  double total = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Eigen::Matrix2d j = energy.jacobian(points, t);
    if (j.determinant() <= 0) continue;
    lengths += energy.area(t) * j.inverse().colwise().norm().array().log().matrix();
    total += energy.area(t);
  }
  const Vec2 scale = (lengths / total).array().exp();
  points *= scale.asDiagonal();
  mesh.period *= scale.x();
}

void even_out_stretch(const FlatMesh& mesh, FlatPoints& points) {
  const StretchEnergy energy(mesh);
  Cholesky laplacian;
  double value = energy.value(points);
  if (!std::isfinite(value)) return;
  for (int round = 0; round < 25; ++round) {
    laplacian.factor(energy.weighted_laplacian(points));
    const double before = std::exchange(value, descend(energy, laplacian, 8, points));

    if (value > 0.97 * before) break;
  }
}

double stretch_of(const FlatMesh& mesh, const FlatPoints& points) {
  const StretchEnergy energy(mesh);
  std::vector<std::pair<double, double>> stretches;
  double total = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Eigen::Matrix2d j = energy.jacobian(points, t);
    const double sum = std::hypot(j(0, 0) + j(1, 1), j(1, 0) - j(0, 1));
    const double difference = std::hypot(j(0, 0) - j(1, 1), j(1, 0) + j(0, 1));
    const double most = (sum + difference) / 2, least = (sum - difference) / 2;
    stretches.emplace_back(least > 0 ? std::max(most, 1 / least) : HUGE_VAL, energy.area(t));
    total += energy.area(t);
  }
  std::ranges::sort(stretches, std::greater{});
  double passed = 0;
  for (const auto& [stretch, area] : stretches)
    if ((passed += area) > 0.02 * total) return stretch;
  return 1;
}

}  // namespace nurbify
