// Normals are diffused, and triangles where they then change slowly are calm. The others are flooded from the calm
// ones, best match first, as in a watershed: the floods from the two sides of an edge meet where it is half turned.
#include "layout/creases/facets.h"

#include <queue>
#include <tuple>

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr double diffusion_time = 0.75;  // in squared feature scales
constexpr double stable_flow = 0.3;      // of a triangle's area, through one side in one round
constexpr int most_facet_rounds = 30;
constexpr double calm_turn = 0.12;   // radians per feature scale
constexpr double wide_triangle = 3;  // in feature scales: too wide to be part of a rounding
constexpr double raw_share = 0.5;    // of a triangle's own normal in its match

class Sharpener {
 public:
  Sharpener(const HalfEdgeMesh& mesh, double feature_scale)
      : mesh_(mesh), feature_scale_(feature_scale), areas_(mesh.triangles.size()), raw_(areas_.size()) {
    parallel_for(areas_.size(), [&](int t) {
      const Vec3 area = area_vector(mesh, mesh.triangles[t]);
      areas_[t] = area.norm() + 1e-9 * square(feature_scale);
      raw_[t] = area.normalized();
    });
    diffuse_normals();
  }

  std::vector<FlatPatch> flood() const {
    std::vector<int> seeds(areas_.size());
    parallel_for(seeds.size(), [&](int t) { seeds[t] = is_wide(t) || is_calm(t) ? t : -1; });
    std::priority_queue<std::tuple<double, int, int>> offers;
    const auto offer_round = [&](int t) {
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const int next = mesh_.twins[h] / 3;
        if (mesh_.twins[h] < 0 || seeds[next] >= 0) continue;
        offers.emplace((smooth_[next] + raw_share * raw_[next]).normalized().dot(smooth_[seeds[t]]), next, seeds[t]);
      }
    };
    for (int t = 0; t < seeds.size(); ++t)
      if (seeds[t] >= 0) offer_round(t);
    while (!offers.empty()) {
      const auto [match, t, seed] = offers.top();
      offers.pop();
      if (seeds[t] >= 0) continue;
      seeds[t] = seed;
      offer_round(t);
    }
    std::vector<FlatPatch> facets(seeds.size());
    parallel_for(seeds.size(), [&](int t) {
      const int seed = seeds[t] < 0 ? t : seeds[t];
      facets[t] = {centre_of(mesh_, seed), is_wide(seed) ? raw_[seed] : smooth_[seed]};
    });
    return facets;
  }

 private:
  double length(int h) const { return edge_length(mesh_, h); }

  // Between the centroids on the two sides of an edge, along the surface.
  double distance_across(int h) const {
    return 2 * (areas_[h / 3] + areas_[mesh_.twins[h] / 3]) / (3 * length(h) + 1e-9 * feature_scale_);
  }

  void diffuse_normals() {
    const double time = diffusion_time * square(feature_scale_), mean_area = surface_area(mesh_) / areas_.size();
    const int rounds = std::clamp<double>(2 * time / (stable_flow * mean_area), 2, most_facet_rounds);
    std::vector<float> shares(mesh_.twins.size());
    parallel_for(shares.size(), [&](int h) {
      if (mesh_.twins[h] < 0) return;
      const double flow = time / rounds * length(h) / distance_across(h);
      shares[h] = static_cast<float>(std::min(flow / areas_[h / 3], stable_flow));
    });
    smooth_ = raw_;
    std::vector<Vec3> next(smooth_.size());
    for (int round = 0; round < rounds; ++round) {
      parallel_for(next.size(), [&](int t) {
        next[t] = smooth_[t];
        for (int h = 3 * t; h < 3 * t + 3; ++h)
          if (mesh_.twins[h] >= 0) next[t] += shares[h] * (smooth_[mesh_.twins[h] / 3] - smooth_[t]);
      });
      smooth_.swap(next);
    }
    for (Vec3& normal : smooth_) normal.normalize();
  }

  bool is_wide(int t) const {
    return 2 * areas_[t] >
           wide_triangle * feature_scale_ * std::max({length(3 * t), length(3 * t + 1), length(3 * t + 2)});
  }

  bool is_calm(int t) const {
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      if (mesh_.twins[h] < 0) continue;
      // A sliver is no calmer for lying beside a large triangle.
      const double distance = std::min(distance_across(h), feature_scale_ + 4 * areas_[t] / length(h));
      if ((smooth_[t] - smooth_[mesh_.twins[h] / 3]).norm() * feature_scale_ > calm_turn * distance) return false;
    }
    return true;
  }

  const HalfEdgeMesh& mesh_;
  double feature_scale_;
  std::vector<double> areas_;
  std::vector<Vec3> raw_, smooth_;
};

}  // namespace

std::vector<FlatPatch> sharpened_facets(const HalfEdgeMesh& mesh, double feature_scale) {
  return Sharpener(mesh, feature_scale).flood();
}

}  // namespace nurbify
