// Half-edge collapses in place. Each pass allows longer edges than the last, which keeps the triangles even without
// any sorting. A collapse touches nothing beyond the vertex's neighbours, so blocks of vertices are worked on at once,
// and those whose neighbours lie in another block come after.
#include "mesh/thin_out.h"

#include <numeric>

#include "core/parallel.h"
#include "core/spatial_order.h"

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
    constexpr std::size_t block_size = 1 << 15;
    const std::vector<int> order = mesh.points.size() > block_size ? spatial_order(mesh.points) : std::vector<int>();
    block_of_.resize(mesh.points.size());
    for (std::size_t i = 0; i < order.size(); ++i) block_of_[order[i]] = static_cast<int>(i / block_size);
    blocks_.resize(order.size() / block_size + 1);
    for (int vertex = 0; vertex < mesh.points.size(); ++vertex)
      if (outs_[vertex] >= 0 && !is_fixed_[vertex] && !is_on_border_[vertex])
        blocks_[block_of_[vertex]].push_back(vertex);
  }

  void collapse_below(double length) {
    std::vector<std::vector<int>> on_rims(blocks_.size());
    const auto work_on = [&](int block) {
      std::erase_if(blocks_[block], [&](int vertex) { return outs_[vertex] < 0; });
      Fan fan;
      for (const int vertex : blocks_[block]) {
        gather(vertex, length, fan);
        if (std::ranges::all_of(fan.ring, [&](int neighbour) { return block_of_[neighbour] == block; }))
          collapse_shortest(fan, length);
        else
          on_rims[block].push_back(vertex);
      }
    };
    parallel_for(blocks_.size(), work_on, 1);
    Fan fan;
    for (const std::vector<int>& rim : on_rims) {
      for (const int vertex : rim) {
        gather(vertex, length, fan);
        collapse_shortest(fan, length);
      }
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
  struct Fan {
    std::vector<int> edges, ring;                     // the half-edges that leave the vertex, and their heads
    std::vector<Vec3> spokes;                         // their vectors
    std::vector<std::pair<double, int>> short_edges;  // squared lengths, and places in those lists
  };

  int next_round(int h) const { return mesh_.twins[previous_half_edge(h)]; }

  void gather(int vertex, double length, Fan& fan) const {
    fan.edges.clear();
    fan.ring.clear();
    fan.spokes.clear();
    fan.short_edges.clear();
    for (int h = outs_[vertex]; fan.edges.empty() || h != fan.edges[0]; h = next_round(h)) {
      const int neighbour = fan.ring.emplace_back(head(mesh_, h));
      const double squared = fan.spokes.emplace_back(mesh_.points[neighbour] - mesh_.points[vertex]).squaredNorm();
      if (squared < square(length)) fan.short_edges.emplace_back(squared, fan.edges.size());
      fan.edges.push_back(h);
    }
  }

  void collapse_shortest(Fan& fan, double length) {
    if (fan.short_edges.empty()) return;
    Vec3 up = fan.spokes.back().cross(fan.spokes.front());
    for (std::size_t k = 1; k < fan.spokes.size(); ++k) up += fan.spokes[k - 1].cross(fan.spokes[k]);
    up.normalize();
    std::ranges::sort(fan.short_edges);
    for (const auto& [squared, k] : fan.short_edges)
      if (keeps_shape(fan.spokes, k, up, std::min(thinning_.longest_edge, 2.5 * length)) &&
          keeps_topology(fan.ring, fan.edges[k]))
        return collapse(fan.edges, fan.edges[k]);
  }

  static bool is_sound(const Vec3& first, const Vec3& second, const Vec3& up) {
    constexpr double flattest = 0.1, least_agreement = 0.5;
    const Vec3 normal = first.cross(second);
    const double size = normal.norm();
    return size > flattest * std::max(first.squaredNorm(), second.squaredNorm()) &&
           normal.dot(up) > least_agreement * size;
  }

  bool keeps_shape(const std::vector<Vec3>& spokes, std::size_t along, const Vec3& up, double longest) const {
    const auto after = [&](std::size_t k) { return k + 1 == spokes.size() ? 0 : k + 1; };
    const Vec3& move = spokes[along];
    // Noise crumples triangles that are smaller than itself. No one collapse smooths such a spot, so there it is enough
    // that things get no worse.
    int spare = 0;
    if (move.squaredNorm() < square(thinning_.leeway))
      for (std::size_t k = 0; k < spokes.size(); ++k) spare += !is_sound(spokes[k], spokes[after(k)], up);
    for (std::size_t k = after(along); after(k) != along; k = after(k)) {
      const Vec3 first = spokes[k] - move, second = spokes[after(k)] - move, normal = first.cross(second);
      if (!(std::max(first.squaredNorm(), second.squaredNorm()) < square(longest) &&
            square(normal.dot(move)) < square(thinning_.leeway) * normal.squaredNorm()))
        return false;
      if (!is_sound(first, second, up) && --spare < 0) return false;
    }
    return true;
  }

  // The two ends may have no neighbour in common but the edge's two apexes, and those need a triangle to spare.
  bool keeps_topology(const std::vector<int>& ring, int edge) const {
    const int back = mesh_.twins[edge];
    if (is_on_border_[head(mesh_, edge)] || is_on_border_[mesh_.apex(edge)] || is_on_border_[mesh_.apex(back)])
      return false;
    std::size_t shared = 0, others = 0;
    for (int h = next_round(back); h != back; h = next_round(h), ++others)
      shared += std::ranges::count(ring, head(mesh_, h));
    return shared == 2 && others + ring.size() > 5;
  }

  void collapse(const std::vector<int>& fan, int edge) {
    const int from = tail(mesh_, edge), to = head(mesh_, edge);
    for (const int h : fan) mesh_.triangles[h / 3][h % 3] = to;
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
  std::vector<int> block_of_;
  std::vector<std::vector<int>> blocks_;  // of the vertices that may go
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
  collapse_short_edges(mesh, thinning);
  return without_unused_vertices(mesh);
}

}  // namespace nurbify
