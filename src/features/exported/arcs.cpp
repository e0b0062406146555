#include "features/exported/arcs.h"

#include "core/sorting.h"
#include "features/exported/chords.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

class ArcFinder {
 public:
  ArcFinder(const Facets& facets, const std::vector<char>& open, double noise)
      : facets_(facets),
        mesh_(facets.mesh),
        noise_(noise),
        leaving_(mesh_.points.size()),
        taken_(facets.mesh.twins.size()) {
    for (int facet = 0; facet < facets.size(); ++facet)
      for (const int h : facets[facet].border)
        if (open[facet] || open[facets.across(h)]) leaving_[tail(mesh_, h)].emplace_back(edge_length(mesh_, h), h);
  }

  std::vector<Arc> find() && {
    constexpr std::size_t most_equals = 6;  // more are the fan round an apex
    std::vector<Arc> arcs;
    for (auto& spokes : leaving_) {
      std::ranges::sort(spokes);
      for (std::size_t i = 0; i < spokes.size(); ++i)
        for (std::size_t j = i + 1;
             j < std::min(spokes.size(), i + most_equals) && spokes[j].first < spokes[i].first + 3 * noise_; ++j)
          if (std::optional<Arc> arc = follow(spokes[i].second, spokes[j].second)) arcs.push_back(std::move(*arc));
    }
    sort_by(
        arcs, [](const Arc& arc) { return arc.half_edges.size(); }, Order::falling);
    return arcs;
  }

 private:
  // The next vertex is the mirror image of the last but two.
  void extend(std::vector<int>& chain) const {
    while (head(mesh_, chain.back()) != tail(mesh_, chain[0]) && chain.size() < taken_.size()) {
      const Vec3 before = edge_vector(mesh_, chain[chain.size() - 2]), last = edge_vector(mesh_, chain.back());
      const Vec3 step = 2 * before.dot(last) / last.squaredNorm() * last - before;
      const auto& spokes = leaving_[head(mesh_, chain.back())];
      const auto next = std::ranges::find_if(spokes, [&](const auto& spoke) {
        return (edge_vector(mesh_, spoke.second) - step).norm() < std::min(8 * noise_, 0.3 * (last - before).norm());
      });
      if (next == spokes.end() || std::ranges::count(chain, next->second) > 0) return;
      chain.push_back(next->second);
    }
  }

  std::optional<Arc> follow(int back, int onward) {
    const Vec3 in = -edge_vector(mesh_, back), out = edge_vector(mesh_, onward);
    if ((taken_[back] && taken_[onward]) || in.dot(out) < std::cos(widest_step) * in.squaredNorm() ||
        (out - in).norm() < 8 * noise_)
      return std::nullopt;
    Arc arc{{facets_.mesh.twins[onward], back}};
    std::vector<int>& chain = arc.half_edges;
    extend(chain);
    std::ranges::reverse(chain);
    for (int& h : chain) h = facets_.mesh.twins[h];
    extend(chain);
    for (const int h : chain) taken_[h] = taken_[facets_.mesh.twins[h]] = chain.size() > 2 || taken_[h];
    const std::size_t third = (chain.size() + 1) / 3;
    const Vec3 &a = mesh_.points[tail(mesh_, chain[0])], &b = mesh_.points[tail(mesh_, chain[third])];
    const bool closed = head(mesh_, chain.back()) == tail(mesh_, chain[0]);
    const Vec3& c = mesh_.points[head(mesh_, chain[closed ? 2 * third - 1 : std::min(chain.size() - 1, 2 * third)])];
    const std::optional<Vec3> centre = circumcentre(a, b, c);
    if (!centre) return std::nullopt;
    arc.centre = *centre;
    arc.axis = (b - a).cross(c - b).normalized();
    return arc;
  }

  const Facets& facets_;
  const Scan& mesh_;
  double noise_;
  std::vector<std::vector<std::pair<double, int>>> leaving_;  ///< each vertex's half-edges, with their lengths
  std::vector<char> taken_;
};

}  // namespace

std::vector<Arc> find_arcs(const Facets& facets, const std::vector<char>& open, double noise) {
  return ArcFinder(facets, open, noise).find();
}

}  // namespace nurbify
