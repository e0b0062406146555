// The fine mesh's vertices ride on the working mesh's triangles into the charts. What that leaves amiss is then mended
// in the fine mesh itself: flipped thin triangles with Floater's "Mean Value Coordinates" (2003), and long images by
// splitting.
#include <set>

#include "core/budget.h"
#include "core/parallel.h"
#include "layout/intrinsic/refine.h"
#include "layout/quads/refill.h"
#include "layout/quads/relax.h"
#include "layout/quads/spring_net.h"
#include "layout/quads/wedges.h"

namespace nurbify {
namespace {

constexpr int final_rounds = 20, unfolding_rounds = 6;
constexpr double least_image_area = 1e-12;
constexpr double longest_image = 0.22;  // of an edge, in quads
constexpr int most_crossings = 3;       // of seams, by one edge of the working mesh
constexpr int most_generations = 6;     // of splits: where the map is torn, none makes an image shorter

std::vector<Place> carry_to_fine(const WorkingMesh& working, const Atlas& atlas, const std::vector<Place>& places) {
  const std::vector<Triangle>& triangles = working.coarse.mesh.triangles;
  std::vector<std::optional<Atlas::ChartTriangle>> images(triangles.size());
  parallel_for(triangles.size(), [&](int t) { images[t] = atlas.chart_triangle(triangles[t], places); });
  std::vector<Place> carried(working.fine.points.size());
  parallel_for(carried.size(), [&](int v) {
    const auto& [triangle, weights] = working.coarse.anchors[v];
    int nearest = 0;
    if (weights.maxCoeff(&nearest) < 1 && images[triangle]) {
      const auto& [node, at] = *images[triangle];
      carried[v] = atlas.from_chart(node, weights[0] * at[0] + weights[1] * at[1] + weights[2] * at[2]);
      return;
    }
    // A triangle that is too large for any chart, as across a narrow strip, is laid flat from its nearest corner.
    const Place& origin = carried[v] = places[triangles[triangle][nearest]];
    if (weights[nearest] == 1) return;
    Vec2 uv = Vec2::Zero();
    for (int k = 0; k < 3; ++k)
      uv += weights[k] * atlas.seen_from(origin, places[triangles[triangle][k]], most_crossings).value_or(origin.uv);
    carried[v] = atlas.walk(origin, uv, most_crossings);
  });
  return carried;
}

// Mean-value springs on the loose vertices; along a border or a crease, springs that space the vertices by its length.
std::vector<Spring> mean_value_springs(const HalfEdgeMesh& mesh, const CreaseMap& creases,
                                       const std::vector<bool>& on_feature, const std::vector<bool>& loose) {
  const auto is_feature = [&](int h) { return mesh.twins[h] < 0 || creases.contains({tail(mesh, h), head(mesh, h)}); };
  const double trifle = 1e-7 * diagonal(mesh);
  std::vector<Spring> springs;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int vertex = tail(mesh, h), back = previous_half_edge(h);
    if (!loose[vertex]) continue;
    const Vec3 out = mesh.points[head(mesh, h)] - mesh.points[vertex];
    const Vec3 in = mesh.points[tail(mesh, back)] - mesh.points[vertex];
    const double pull = on_feature[vertex] ? 1 : std::tan(std::clamp(angle_between(out, in), 1e-3, pi - 1e-2) / 2);
    const auto weight = [&](const Vec3& edge) { return static_cast<float>(pull * trifle / (edge.norm() + trifle)); };
    if (!on_feature[vertex] || is_feature(h)) springs.push_back({vertex, head(mesh, h), weight(out)});
    if (!on_feature[vertex] || is_feature(back)) springs.push_back({vertex, tail(mesh, back), weight(in)});
  }
  return springs;
}

// The carried map is one-to-one, but bends inside the fine mesh's triangles: a thin one can come out flipped.
void unfold(const WorkingMesh& working, const Atlas& atlas, const CreaseMap& creases, QuadLayout& layout) {
  const HalfEdgeMesh& mesh = layout.mesh;
  std::vector<Place>& places = layout.places;
  const std::vector<bool> border = border_vertices(mesh);
  const std::vector<bool> corners = crease_corners(working.coarse.mesh);
  std::vector<bool> on_crease(places.size()), on_feature = border;
  for (const auto& [edge, quads] : creases) on_crease[edge.first] = on_feature[edge.first] = true;
  for (int v = 0; v < places.size(); ++v)
    if (on_feature[v]) places[v] = border[v] ? atlas.onto_border(places[v]) : atlas.onto_crease(places[v]);
  std::vector<bool> loose(places.size());
  std::vector<char> flipped(mesh.triangles.size());
  std::vector<Place> best;
  double least_flipped = HUGE_VAL;
  for (int round = 0;; ++round) {
    parallel_for(flipped.size(),
                 [&](int t) { flipped[t] = atlas.image_area(mesh.triangles[t], places) < least_image_area; });
    double flipped_area = 0;
    for (int t = 0; t < flipped.size(); ++t) {
      if (!flipped[t]) continue;
      flipped_area += area_vector(mesh, mesh.triangles[t]).norm();
      for (const int vertex : mesh.triangles[t]) loose[vertex] = true;
    }
    // Slivers settle so slowly that a round can flip more of them than it mends.
    if (flipped_area < least_flipped) best = places;
    least_flipped = std::min(least_flipped, flipped_area);
    if (flipped_area == 0 || round == unfolding_rounds) break;
    const std::vector<bool> core = loose;
    for (int h = 0; h < mesh.twins.size(); ++h)
      if (core[tail(mesh, h)]) loose[head(mesh, h)] = true;
    for (int v = 0; v < working.corner_quads.size(); ++v)
      if (working.corner_quads[v] > 0 || corners[v]) loose[working.coarse.sources[v]] = false;
    SpringNet(mean_value_springs(mesh, creases, on_feature, loose), border, on_crease).relax(atlas, {}, places);
  }
  places = std::move(best);
}

void split_stretched_edges(const Atlas& atlas, CreaseMap& creases, QuadLayout& layout) {
  std::vector<Place>& places = layout.places;
  std::vector<int> generations(places.size());
  const auto length = [&](int a, int b) {
    std::optional<Vec2> seen = atlas.seen_from(places[a], places[b], 1);
    if (!seen) seen = atlas.seen_from(places[a], places[b], 2);
    return seen ? (*seen - places[a].uv).norm() : 0;
  };
  const auto generation = [&](int a, int b) { return std::max(generations[a], generations[b]) + 1; };
  const auto limit = [&](int a, int b) { return generation(a, b) <= most_generations ? longest_image : HUGE_VAL; };
  const auto add_middle = [&](int a, int b) {
    split_crease(creases, a, b, static_cast<int>(places.size()));
    generations.push_back(generation(a, b));
    const auto image = atlas.chart_triangle({a, b, b}, places);
    places.push_back(image ? atlas.from_chart(image->node, (image->corners[0] + image->corners[1]) / 2) : places[a]);
  };
  split_long_edges(layout.mesh, {length, limit, add_middle});
}

// The sure way to give a node more quads: one of them becomes a frame of four round a fifth.
std::vector<Refill> frames_for_starved_nodes(const WorkingMesh& working, const DraftLayout& draft, const Atlas& atlas) {
  std::set<int> quads;
  for (const Wedge& wedge : find_wedges(working, draft, atlas).all)
    if (wedge.is_starved()) quads.insert(wedge.first.face);
  std::vector<Refill> frames;
  for (const int quad : quads) {
    const Quad outer = draft.quads[quad], inner{-1, -2, -3, -4};
    Refill& frame = frames.emplace_back(Refill{{quad}, {inner}});
    for (int k = 0; k < 4; ++k) {
      frame.new_quads.push_back({outer[k], outer[(k + 1) % 4], inner[(k + 1) % 4], inner[k]});
      frame.flat[outer[k]] = corner_uv(k);
      frame.flat[inner[k]] = corner_uv(k) / 2 + Vec2::Constant(0.25);
    }
  }
  return frames;
}

}  // namespace

QuadLayout finish_layout(const WorkingMesh& working, DraftLayout& draft, const Progress& progress) {
  progress.report("relaxing the layout");
  relax_layout(working, draft, final_rounds);
  return map_fine_mesh(working, draft, progress);
}

QuadLayout map_fine_mesh(const WorkingMesh& working, const DraftLayout& draft, const Progress& progress) {
  progress.report("mapping the mesh onto the layout");
  Atlas atlas(draft.quads, draft.creases);
  QuadLayout layout{.mesh = working.fine, .places = carry_to_fine(working, atlas, draft.places)};
  std::vector<Quad> quads = draft.quads;
  CreaseMap creases = working.creases;
  const auto mend = [&] {
    unfold(working, atlas, creases, layout);
    const std::size_t vertices = layout.places.size();
    split_stretched_edges(atlas, creases, layout);
    if (layout.places.size() > vertices) unfold(working, atlas, creases, layout);
  };
  mend();
  // Frames come last, as the working mesh is too coarse to be relaxed in them.
  if (const std::vector<Refill> frames = frames_for_starved_nodes(working, draft, atlas); !frames.empty()) {
    apply_refills(frames, quads, layout.places);
    atlas = Atlas(quads, draft.creases);
    mend();
  }
  progress.budget().spend(Work::mapped_vertex, static_cast<double>(layout.places.size()));
  layout.quads = static_cast<int>(quads.size());
  layout.seams = seams_of(quads, draft.creases);
  return layout;
}

}  // namespace nurbify
