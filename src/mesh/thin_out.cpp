// Half-edge collapses in place. Each pass allows longer edges than the last, which keeps the triangles even without
// any sorting.
#include "mesh/thin_out.h"

#include <numeric>

namespace nurbify {
namespace {

class EdgeCollapser {
 public:
  EdgeCollapser(HalfEdgeMesh& mesh, const Thinning& thinning, const std::vector<char>& stays)
      : mesh_(mesh),
        thinning_(thinning),
        outs_(mesh.points.size(), -1),
        is_fixed_(stays),
        is_gone_(mesh.triangles.size()) {
    is_fixed_.resize(mesh.points.size());
    is_on_border_.resize(mesh.points.size());
    for (int h = 0; h < mesh.twins.size(); ++h) {
      outs_[tail(mesh, h)] = h;
      if (mesh.twins[h] < 0) is_on_border_[tail(mesh, h)] = is_on_border_[head(mesh, h)] = true;
    }
  }

  void collapse_below(double length) {
    for (int vertex = 0; vertex < outs_.size(); ++vertex) {
      if (outs_[vertex] < 0 || is_fixed_[vertex] || is_on_border_[vertex]) continue;
      fan_.clear();
      short_edges_.clear();
      for (int h = outs_[vertex]; fan_.empty() || h != fan_[0]; h = next_round(h)) {
        fan_.push_back(h);
        if (const double squared = edge_vector(mesh_, h).squaredNorm(); squared < square(length))
          short_edges_.emplace_back(squared, h);
      }
      std::ranges::sort(short_edges_);
      const auto found = std::ranges::find_if(short_edges_, [&](const auto& edge) {
        return keeps_shape(edge.second, std::min(thinning_.longest_edge, 2.5 * length)) && keeps_topology(edge.second);
      });
      if (found != short_edges_.end()) collapse(found->second);
    }
  }

  std::vector<int> finish() && {
    std::vector<int> kept;
    for (int t = 0; t < is_gone_.size(); ++t)
      if (!is_gone_[t]) mesh_.triangles[kept.size()] = mesh_.triangles[t], kept.push_back(t);
    mesh_.triangles.resize(kept.size());
    mesh_.reconnect();
    return kept;
  }

 private:
  int next_round(int h) const { return mesh_.twins[previous_half_edge(h)]; }

  bool keeps_shape(int edge, double longest) const {
    constexpr double flattest = 0.1, least_agreement = 0.5;
    const int to = head(mesh_, edge);
    const Vec3 &target = mesh_.points[to], move = edge_vector(mesh_, edge);
    Vec3 up = Vec3::Zero();
    for (const int h : fan_) up += area_vector(mesh_, mesh_.triangles[h / 3]);
    up.normalize();
    return std::ranges::all_of(fan_, [&](int h) {
      if (head(mesh_, h) == to || mesh_.apex(h) == to) return true;
      const Vec3 first = mesh_.points[head(mesh_, h)] - target, second = mesh_.points[mesh_.apex(h)] - target,
                 normal = first.cross(second);
      const double squared = std::max(first.squaredNorm(), second.squaredNorm()), size = normal.norm();
      return squared < square(longest) && size > flattest * squared && normal.dot(up) > least_agreement * size &&
             std::abs(normal.dot(move)) < thinning_.leeway * size;
    });
  }

  // The two ends may have no neighbour in common but the edge's two apexes, and those need a triangle to spare.
  bool keeps_topology(int edge) const {
    const int back = mesh_.twins[edge];
    if (is_on_border_[head(mesh_, edge)] || is_on_border_[mesh_.apex(edge)] || is_on_border_[mesh_.apex(back)])
      return false;
    int shared = 0, others = 0;
    for (int h = next_round(back); h != back; h = next_round(h), ++others)
      shared += std::ranges::any_of(fan_, [&](int own) { return head(mesh_, own) == head(mesh_, h); });
    return shared == 2 && others + fan_.size() > 5;
  }

  void collapse(int edge) {
    const int from = tail(mesh_, edge), to = head(mesh_, edge);
    for (const int h : fan_) mesh_.triangles[h / 3][h % 3] = to;
    for (const int h : {edge, mesh_.twins[edge]}) {
      const int inward = mesh_.twins[next_half_edge(h)], outward = mesh_.twins[previous_half_edge(h)];
      mesh_.twins[inward] = outward;
      mesh_.twins[outward] = inward;
      outs_[mesh_.apex(h)] = inward;
      outs_[to] = outward;
      is_gone_[h / 3] = true;
    }
    outs_[from] = -1;
  }

  HalfEdgeMesh& mesh_;
  Thinning thinning_;
  std::vector<int> outs_;  // a half-edge that leaves each vertex, or -1
  std::vector<char> is_fixed_, is_on_border_, is_gone_;
  std::vector<int> fan_;
  std::vector<std::pair<double, int>> short_edges_;
};

}  // namespace

std::vector<int> collapse_short_edges(HalfEdgeMesh& mesh, const Thinning& thinning, const std::vector<char>& stays) {
  constexpr double growth = 1.5;
  const double spacing = std::sqrt(2 * surface_area(mesh) / static_cast<double>(mesh.triangles.size()));
  const double last = thinning.longest_edge / 2;
  EdgeCollapser collapser(mesh, thinning, stays);
  for (int pass = std::clamp(static_cast<int>(std::log(last / spacing) / std::log(growth)), 0, 12); pass >= 0; --pass)
    collapser.collapse_below(last / std::pow(growth, pass));
  return std::move(collapser).finish();
}

HalfEdgeMesh thinned_out(HalfEdgeMesh mesh, const Thinning& thinning) {
  std::vector<int> all = collapse_short_edges(mesh, thinning);
  std::iota(all.begin(), all.end(), 0);
  return submesh(mesh, all);
}

}  // namespace nurbify
