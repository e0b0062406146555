// Cotangent springs alone would give a harmonic map, which keeps angles but shrinks limbs. So springs stiffen where the
// map stretches, as in Yoshizawa et al., "A Fast and Simple Stretch-Minimizing Mesh Parameterization" (2004).
#include "layout/quads/relax.h"

#include "core/statistics.h"
#include "layout/quads/spring_net.h"

namespace nurbify {
namespace {

constexpr double stiffening = 0.7;        // the power of the stretch in area that a spring's stiffness follows
constexpr double stiffening_rate = 0.3;   // per round
constexpr double border_stiffness = 0.1;  // over the span of a border edge: keeps the jags of an outline apart
constexpr double least_spring_stretch = 0.25, greatest_spring_stretch = 10;  // that stiffness follows
constexpr double tip_stiffness = 30, tip_radius = 0.15;                      // in patch sides
constexpr int tip_rings = 4;
constexpr int stretch_diffusion = 2;
constexpr double greatest_flipped_share = 0.01;
constexpr double greatest_strain = 4;  // of area, either way from the median

// Measures at each vertex the area of the image over the area that the patch size asks for.
class StretchGauge {
 public:
  explicit StretchGauge(const WorkingMesh& working)
      : mesh_(working.coarse.mesh), edges_(weighted_edges(mesh_)), crumpling_(vertex_areas(mesh_)) {
    for (int v = 0; v < crumpling_.size(); ++v) crumpling_[v] = working.areas[v] / crumpling_[v];
    diffuse(edges_, stretch_diffusion, crumpling_);
    for (int t = 0; t < mesh_.triangles.size(); ++t) {
      const auto& [a, b, c] = mesh_.triangles[t];
      wanted_areas_.push_back(mesh_.area(t) / square((mesh_.sizes[a] + mesh_.sizes[b] + mesh_.sizes[c]) / 3));
    }
  }

  std::vector<double> measure(const Atlas& atlas, const std::vector<Place>& places) const {
    constexpr double prior = 1e-4;  // a small area with no stretch, for a vertex whose triangles all lie across nodes
    std::vector<double> image(places.size(), prior), wanted(places.size(), prior);
    for (int t = 0; t < mesh_.triangles.size(); ++t) {
      const auto& [a, b, c] = mesh_.triangles[t];
      const auto at_b = atlas.seen_from(places[a], places[b], 1), at_c = atlas.seen_from(places[a], places[c], 1);
      if (!at_b || !at_c) continue;
      for (const int vertex : {a, b, c}) {
        image[vertex] += std::abs(cross(*at_b - places[a].uv, *at_c - places[a].uv)) / 2;
        wanted[vertex] += wanted_areas_[t];
      }
    }
    for (int v = 0; v < image.size(); ++v) image[v] /= wanted[v];
    diffuse(edges_, stretch_diffusion, image);
    for (int v = 0; v < image.size(); ++v) image[v] /= std::max(1.0, crumpling_[v]);
    return image;
  }

 private:
  const IntrinsicMesh& mesh_;
  std::vector<WeightedEdge> edges_;
  std::vector<double> crumpling_;  // the area that a vertex carries over its own
  std::vector<double> wanted_areas_;
};

// A harmonic map wraps round the end of a crease, or a hollow corner of one, unless it is stiff there.
std::vector<double> stiffness_round_tips(const IntrinsicMesh& mesh, const std::vector<WeightedEdge>& edges) {
  std::vector<double> extra(mesh.points.size());
  for (int h = 0; h < mesh.creases.size(); ++h)
    if (mesh.creases[h] > straight_quads) extra[tail(mesh, h)] = tip_stiffness;
  for (int round = 0; round < tip_rings; ++round) {
    for (const auto& [h, from, to, weight] : edges) {
      if (extra[from] == extra[to]) continue;
      const double reached = std::max(extra[from], extra[to]) * std::exp(-mesh.span(h) / tip_radius);
      for (const int end : {from, to}) extra[end] = std::max(extra[end], reached);
    }
  }
  return extra;
}

}  // namespace

void relax_layout(const WorkingMesh& working, DraftLayout& draft, int rounds) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<WeightedEdge> edges = weighted_edges(mesh);
  const std::vector<bool> corners = crease_corners(mesh), on_crease = crease_vertices(mesh);
  const auto is_free = [&](int vertex) { return working.corner_quads[vertex] == 0 && !corners[vertex]; };
  const std::vector<double> extra = stiffness_round_tips(mesh, edges);
  std::vector<Spring> springs;
  for (const auto& [h, from, to, cotangent] : edges) {
    const float weight = static_cast<float>((1 + (extra[from] + extra[to]) / 2) *
                                            (cotangent + (mesh.is_feature(h) ? border_stiffness / mesh.span(h) : 0)));
    if (is_free(from)) springs.push_back({from, to, weight});
    if (is_free(to)) springs.push_back({to, from, weight});
  }
  SpringNet net(springs, border_vertices(mesh), on_crease);
  const Atlas atlas(draft.quads, draft.creases);
  for (int v = 0; v < on_crease.size(); ++v)
    if (on_crease[v]) draft.places[v] = atlas.onto_crease(draft.places[v]);
  const StretchGauge gauge(working);
  std::vector<double> stiffness(draft.places.size(), 1);
  for (int round = 0; round < rounds; ++round) {
    const std::vector<double> stretch = gauge.measure(atlas, draft.places);
    for (int v = 0; v < stretch.size(); ++v)
      stiffness[v] *= std::pow(
          std::pow(std::clamp(stretch[v], least_spring_stretch, greatest_spring_stretch), stiffening) / stiffness[v],
          stiffening_rate);
    net.relax(atlas, stiffness, draft.places);
  }
}

std::vector<int> folded_vertices(const WorkingMesh& working, const DraftLayout& draft, const QuadLayout& finished) {
  const Atlas atlas(draft.quads, draft.creases);
  std::vector<bool> torn(draft.places.size());
  for (const Triangle& triangle : working.coarse.mesh.triangles)
    if (!atlas.chart_triangle(triangle, draft.places))
      for (const int vertex : triangle) torn[vertex] = true;
  const std::vector<double> flipped = find_folds(finished, Atlas(finished.quads, finished.seams)).of_quad;
  std::vector<int> folded;
  for (int v = 0; v < torn.size(); ++v)
    if (torn[v] || flipped[finished.places[working.coarse.sources[v]].face] > greatest_flipped_share)
      folded.push_back(v);
  return folded;
}

std::vector<int> strained_vertices(const WorkingMesh& working, const DraftLayout& draft, const QuadLayout& finished) {
  const Atlas atlas(draft.quads, draft.creases);
  std::vector<double> stretch = StretchGauge(working).measure(atlas, draft.places);
  const double usual = median(stretch);
  // A sharp corner or a strip between creases looks the same at every scale, so smaller quads would not help it.
  const std::vector<int> corner_quads = corner_quads_of_nodes(working, atlas, draft.places);
  for (int v = 0; v < stretch.size(); ++v) {
    const int node = atlas.nearest_node(draft.places[v]);
    if (corner_quads[node] == 1 || !atlas.stars()[node].creases.empty()) stretch[v] = usual;
  }
  for (const int vertex : folded_vertices(working, draft, finished)) stretch[vertex] = 0;
  std::vector<int> strained;
  for (int v = 0; v < stretch.size(); ++v)
    if (stretch[v] * greatest_strain < usual || stretch[v] > greatest_strain * usual) strained.push_back(v);
  return strained;
}

}  // namespace nurbify
