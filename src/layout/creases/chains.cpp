#include "layout/creases/chains.h"

#include <map>

namespace nurbify {

Vec3 Chain::area_vector() const {
  Vec3 sum = Vec3::Zero();
  for (std::size_t i = 2; i < points.size(); ++i) sum += (points[i - 1] - points[0]).cross(points[i] - points[0]) / 2;
  return sum;
}

double Chain::jaggedness() const {
  const auto tangent = [&](std::size_t i) { return Vec3((points[i + 1] - points[i]).normalized()); };
  double sum = 0;
  for (std::size_t i = 2; i < half_edges.size(); ++i) sum += (tangent(i) - 2 * tangent(i - 1) + tangent(i - 2)).norm();
  return sum / static_cast<double>(half_edges.size());
}

Chain Chain::reversed(const HalfEdgeMesh& mesh) const {
  Chain result{
      {half_edges.rbegin(), half_edges.rend()}, {points.rbegin(), points.rend()}, last_degree, first_degree, length};
  for (int& h : result.half_edges) h = mesh.twins[h];
  return result;
}

Vec3 Chain::chord(int i, int step, double reach) const {
  const int count = static_cast<int>(half_edges.size());
  const int most_steps = is_loop() ? std::max(1, count / 4) : step > 0 ? count - i : i;
  Vec3 way = Vec3::Zero();
  for (int steps = 1; steps <= most_steps && way.norm() < reach; ++steps)
    way = points[is_loop() ? (i + step * steps + count) % count : i + step * steps] - points[i];
  return way;
}

std::vector<Chain> find_chains(const HalfEdgeMesh& mesh, const std::set<int>& half_edges,
                               const std::vector<bool>& corners) {
  std::map<int, std::vector<int>> leaving;
  for (const int h : half_edges) leaving[tail(mesh, h)].push_back(h);
  const auto degree = [&](int vertex) {
    return std::max(static_cast<int>(leaving[vertex].size()), !corners.empty() && corners[vertex] ? 3 : 0);
  };
  std::vector<Chain> chains;
  std::set<int> taken;
  for (const bool loops : {false, true}) {
    for (const int first : half_edges) {
      if (taken.contains(first) || (degree(tail(mesh, first)) == 2) != loops) continue;
      Chain chain{.points = {mesh.points[tail(mesh, first)]}, .first_degree = degree(tail(mesh, first))};
      for (int h = first; taken.insert(h).second;) {
        taken.insert(mesh.twins[h]);
        chain.half_edges.push_back(h);
        chain.length += (mesh.points[head(mesh, h)] - chain.points.back()).norm();
        chain.points.push_back(mesh.points[head(mesh, h)]);
        const std::vector<int>& onward = leaving[head(mesh, h)];
        chain.last_degree = degree(head(mesh, h));
        if (chain.last_degree == 2) h = onward[onward[0] == mesh.twins[h] ? 1 : 0];
      }
      chains.push_back(std::move(chain));
    }
  }
  return chains;
}

}  // namespace nurbify
