// A cross is the fourth power of one of its arms, as in Knoeppel et al., "Globally Optimal Direction Fields" (2013).
// Diffusing and normalising by turns, as in Viertel and Osting, "An Approach to Quad Meshing Based on Harmonic
// Cross-Valued Maps and the Ginzburg-Landau Theory" (2019), lets singular points closer than a patch cancel.
#include "layout/field/cross_field.h"

#include <queue>

namespace nurbify {
namespace {

constexpr double curvature_pull = 10, feature_pull = 10;
constexpr int curvature_diffusion = 16, steps = 20;
constexpr double inertia_per_patch = 1;
constexpr double least_turn = 0.3;  // per patch, that the sizes allow for in any direction
constexpr double greatest_stretch = 2;
constexpr double limit_slack = 1.3, least_stretch = 0.5, greatest_aspect = 4;
constexpr double growth_along = 0.8, growth_across = 0.35;  // of a side per distance, along its arm and across it

// The turn of the normal per patch side, as a symmetric map of the tangent plane: v -> mean v + skew conj(v).
struct Bending {
  double mean = 0;
  Complex skew;

  double along(const Complex& direction) const { return std::abs(mean * direction + skew * std::conj(direction)); }
};

// Each triangle's frame has its first half-edge on the real axis.
class Triangles {
 public:
  explicit Triangles(const WorkingMesh& working) : working_(working), mesh_(working.coarse.mesh) {
    for (int t = 0; t < count(); ++t) {
      const Complex apex = std::polar(mesh_.lengths[3 * t + 2], mesh_.angle(3 * t));
      edges_.insert(edges_.end(), {mesh_.lengths[3 * t], apex - mesh_.lengths[3 * t], -apex});
    }
    for (int h = 0; h < edges_.size(); ++h)
      transports_.push_back(mesh_.twins[h] < 0 ? 0 : unit(-edges_[h] * std::conj(edges_[mesh_.twins[h]])));
  }

  int count() const { return static_cast<int>(mesh_.triangles.size()); }
  const Complex& edge(int h) const { return edges_[h]; }
  // Takes a vector from across the half-edge into the frame of its triangle.
  const Complex& transport(int h) const { return transports_[h]; }
  double size(int t) const {
    const auto& [a, b, c] = mesh_.triangles[t];
    return (mesh_.sizes[a] + mesh_.sizes[b] + mesh_.sizes[c]) / 3;
  }

  std::vector<Bending> bendings() const {
    const std::vector<bool> on_crease = crease_vertices(mesh_);
    std::vector<Bending> result(count());
    std::vector<double> weights(count());
    for (int t = 0; t < count(); ++t) {
      if (std::ranges::any_of(mesh_.triangles[t], [&](int v) { return on_crease[v]; })) continue;
      weights[t] = mesh_.area(t) / square(size(t));
      const Bending own = bending(t);
      result[t] = {weights[t] * own.mean, weights[t] * own.skew};
    }
    for (int round = 0; round < curvature_diffusion; ++round) {
      const std::vector<Bending> old = result;
      const std::vector<double> old_weights = weights;
      for (int h = 0; h < edges_.size(); ++h) {
        if (mesh_.is_feature(h)) continue;
        const int t = h / 3, other = mesh_.twins[h] / 3;
        result[t].mean += (old[other].mean - old[t].mean) / 4;
        result[t].skew += (transport(h) * transport(h) * old[other].skew - old[t].skew) / 4.0;
        weights[t] += (old_weights[other] - old_weights[t]) / 4;
      }
    }
    for (int t = 0; t < count(); ++t)
      if (weights[t] > 0) result[t] = {result[t].mean / weights[t], result[t].skew / weights[t]};
    return result;
  }

 private:
  // From the curvatures along the three edges.
  Bending bending(int t) const {
    Eigen::Matrix3d gram = 1e-3 * Eigen::Matrix3d::Identity();
    Vec3 moments = Vec3::Zero();
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const int from = tail(mesh_, h), to = head(mesh_, h);
      const Vec3 along = (mesh_.points[to] - mesh_.points[from]).normalized();
      const Complex doubled = unit(edges_[h] * edges_[h]);
      const Vec3 terms(1, doubled.real(), doubled.imag());
      gram += terms * terms.transpose();
      moments += terms * (working_.normals[to] - working_.normals[from]).dot(along) / mesh_.span(h);
    }
    const Vec3 solution = gram.inverse() * moments;
    return {solution[0], {solution[1], solution[2]}};
  }

  const WorkingMesh& working_;
  const IntrinsicMesh& mesh_;
  std::vector<Complex> edges_, transports_;
};

Complex fourth_power(const Complex& z) { return z * z * z * z; }

// The cross turns evenly through the triangles at the tail of a crease or a border edge, up to the next such edge.
// That keeps singular points off the vertex, and gives a corner the quads that suit its angle.
void pull_wedge(const IntrinsicMesh& mesh, const Triangles& triangles, int first, int quads, PhaseField& field) {
  std::vector<int> spokes;
  double total = 0, passed = 0;
  for (int h = first;;) {
    spokes.push_back(h);
    total += mesh.angle(h);
    if (mesh.is_feature(previous_half_edge(h))) break;
    h = mesh.twins[previous_half_edge(h)];
  }
  const double excess = total - (quads > 0 ? quads : std::max(1.0, std::round(total / (pi / 2)))) * pi / 2;
  for (const int h : spokes) {
    const double turn = excess * (passed + mesh.angle(h) / 2) / total - passed;
    field.pull(h / 3, fourth_power(unit(triangles.edge(h)) * std::polar(1.0, turn)), feature_pull);
    passed += mesh.angle(h);
  }
}

std::vector<Complex> find_arms(const WorkingMesh& working, const Triangles& triangles,
                               const std::vector<Bending>& bendings, unsigned seed) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<bool> on_crease = crease_vertices(mesh);
  PhaseField field(triangles.count());
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int twin = mesh.twins[h];
    if (mesh.is_feature(h)) {
      const int outline_quads = working.corner_quads[tail(mesh, h)];
      pull_wedge(mesh, triangles, h,
                 on_crease[tail(mesh, h)] ? mesh.creases[h]
                 : outline_quads > 0      ? outline_quads
                                          : straight_quads,
                 field);
    }
    if (twin < h) continue;
    const double weight =
        1.5 * square(mesh.lengths[h]) / (mesh.area(h / 3) + mesh.area(twin / 3) + 0.05 * square(mesh.lengths[h]));
    field.link(h / 3, twin / 3, fourth_power(triangles.transport(h)), false, weight);
  }
  std::vector<double> inertia;
  for (int t = 0; t < triangles.count(); ++t) {
    const double patches = mesh.area(t) / square(triangles.size(t)) + 1e-6;
    const Complex& skew = bendings[t].skew;
    field.pull(t, unit(skew * skew), curvature_pull * patches * std::min(4 * std::norm(skew), 1.0));
    inertia.push_back(inertia_per_patch * patches);
  }
  std::mt19937 random(seed);
  std::vector<Complex> arms = field.solve(inertia, steps, random);
  for (Complex& arm : arms) arm = std::polar(1.0, std::arg(arm) / 4);
  return arms;
}

// Stretches are found as logarithms, and averaged with the neighbours' along the same arm.
std::vector<Vec2> find_sides(const IntrinsicMesh& mesh, const Triangles& triangles,
                             const std::vector<Bending>& bendings, const std::vector<Complex>& arms,
                             const std::vector<int>& turns) {
  std::vector<Vec2> sides;
  for (int t = 0; t < triangles.count(); ++t) {
    const Vec2 bends(bendings[t].along(arms[t]), bendings[t].along(arms[t] * quarter_turns(1)));
    const double allowed = std::max(bends.norm(), least_turn);
    sides.emplace_back((allowed / bends.array().max(allowed / square(greatest_stretch))).log() / 2);
  }
  diffuse_along_arms(mesh, turns, sides);
  for (int t = 0; t < triangles.count(); ++t) sides[t] = triangles.size(t) * sides[t].array().exp();
  return sides;
}

}  // namespace

CrossField find_cross_field(const WorkingMesh& working, unsigned seed) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const Triangles triangles(working);
  const std::vector<Bending> bendings = triangles.bendings();
  const std::vector<Complex> arms = find_arms(working, triangles, bendings, seed);
  CrossField field{.turns = std::vector<int>(mesh.twins.size())};
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int twin = mesh.twins[h];
    field.edges.push_back(triangles.edge(h) * std::conj(arms[h / 3]));
    if (twin < h) continue;
    const double angle = std::arg(std::conj(arms[h / 3]) * triangles.transport(h) * arms[twin / 3]);
    field.turns[h] = static_cast<int>(std::lround(angle / (pi / 2))) & 3;
    field.turns[twin] = -field.turns[h] & 3;
  }
  field.sides = find_sides(mesh, triangles, bendings, arms, field.turns);
  return field;
}

void diffuse_along_arms(const IntrinsicMesh& mesh, const std::vector<int>& turns, std::vector<Vec2>& values) {
  constexpr int rounds = 30;  // which even out single triangles, and keep what differs from patch to patch
  for (int round = 0; round < rounds; ++round) {
    const std::vector<Vec2> old = values;
    for (int h = 0; h < turns.size(); ++h) {
      if (mesh.is_feature(h)) continue;
      const Vec2& other = old[mesh.twins[h] / 3];
      values[h / 3] += ((turns[h] % 2 == 1 ? Vec2(other.reverse()) : other) - old[h / 3]) / 4;
    }
  }
}

void limit_sides(const IntrinsicMesh& mesh, const std::vector<SideLimit>& limits, CrossField& field) {
  const std::vector<Vec2> before = field.sides;
  std::priority_queue<std::tuple<double, int, int>> shortest;
  const auto shorten = [&](int t, int arm, double side) {
    if (side >= field.sides[t][arm]) return;
    field.sides[t][arm] = side;
    shortest.emplace(-side, t, arm);
  };
  for (const auto& [t, arm, share] : limits)
    shorten(t, arm, std::max(limit_slack * share * before[t][arm], least_stretch * mesh.sizes[mesh.triangles[t][0]]));
  while (!shortest.empty()) {
    const auto [negated, t, arm] = shortest.top();
    shortest.pop();
    if (-negated > field.sides[t][arm]) continue;
    shorten(t, 1 - arm, -negated * greatest_aspect);
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const int twin = mesh.twins[h];
      if (twin < 0) continue;
      const Complex between_centroids =
          (field.edges[previous_half_edge(h)] + field.edges[next_half_edge(twin)] * quarter_turns(field.turns[h])) /
          3.0;
      const Complex step = between_centroids * quarter_turns(-arm);
      shorten(twin / 3, (arm + field.turns[h]) & 1,
              std::hypot(growth_along * step.real(), growth_across * step.imag()) - negated);
    }
  }
}

}  // namespace nurbify
