#include "part/part.h"

#include "analytic/surfaces.h"
#include "brep/assembly/assemble.h"
#include "brep/trim_loops.h"
#include "core/random.h"
#include "part/draw_edges.h"
#include "part/edge_faults.h"
#include "part/own_facets.h"

namespace nurbify {
namespace {

constexpr double accuracy_share = 0.02;  // of the widest gap, for splines

// The edges of the face whose trim curves cross or all but touch, other than where they meet.
std::vector<int> crossing_edges(const Face& face) {
  struct Segment {
    Vec2 from, to;
    int edge;
  };
  std::vector<Segment> segments;
  for (std::size_t loop = 0; loop < face.loops.size(); ++loop) {
    const std::vector<LoopPoint> points = flatten(face.loops[loop], face.surface, 1e-6);
    for (std::size_t i = 1; i < points.size(); ++i) {
      const bool rises = points[i - 1].uv.x() < points[i].uv.x();
      if (points[i - 1].curve == points[i].curve)
        segments.push_back({points[i - rises].uv, points[i - !rises].uv, face.edges[loop][points[i].curve].edge});
    }
  }
  std::ranges::sort(segments, {}, [](const Segment& segment) { return segment.from.x(); });
  const auto straddles = [](const Segment& a, const Segment& b) {
    return cross(a.to - a.from, b.from - a.from) * cross(a.to - a.from, b.to - a.from) < 0;
  };
  for (auto a = segments.begin(); a != segments.end(); ++a)
    for (auto b = a + 1; b != segments.end() && b->from.x() <= a->to.x(); ++b)
      if (straddles(*a, *b) && straddles(*b, *a)) return {a->edge, b->edge};
  return {};
}

std::vector<std::vector<Vec3>> weak_places_of(const Wireframe& frame, double blur) {
  std::vector<std::vector<Vec3>> places = find_tangles(frame, blur / 4), pinches = find_pinches(frame);
  for (std::size_t face = 0; face < places.size(); ++face)
    if (places[face].empty()) places[face] = std::move(pinches[face]);
  return places;
}

std::vector<Vec3> common_border(const Face& face, const Face& other) {
  constexpr int steps = 16;
  std::set<int> shared;
  for (const std::vector<EdgeUse>& loop : other.edges)
    for (const EdgeUse& use : loop) shared.insert(use.edge);
  std::vector<Vec3> points;
  for (std::size_t loop = 0; loop < face.edges.size(); ++loop) {
    for (std::size_t i = 0; i < face.edges[loop].size(); ++i) {
      const Curve2& curve = face.loops[loop][i];
      for (int step = 0; step <= steps && face.edges[loop][i].edge >= 0 && shared.contains(face.edges[loop][i].edge);
           ++step)
        points.push_back(evaluate(
            face.surface, evaluate(curve, std::lerp(curve.knots.start(), curve.knots.end(), 1.0 * step / steps))));
    }
  }
  return points;
}

}  // namespace

Part build_part(const LabelledMesh& given) {
  const double accuracy = accuracy_share * given.widest_gap;
  std::vector<int> sources;
  const LabelledMesh labelled = with_own_facets(given, sources);
  DrawnEdges edges = draw_edges(labelled, accuracy);
  Part part{.flaws = std::move(edges.flaws), .widest_bend = edges.widest_bend, .pinned_points = edges.pinned_points};
  if (part.flaws.empty()) {
    std::vector<std::vector<int>> neighbours(sources.size());
    for (const Wireframe::Edge& edge : edges.frame.edges) {
      if (edge.right < 0) continue;
      neighbours[edge.left].push_back(edge.right);
      neighbours[edge.right].push_back(edge.left);
    }
    // A free-form region has handed its triangles on to its facets.
    const auto is_replaced = [&](int region) {
      return !given.has_splines() && region < given.regions.list.size() && given.regions.list[region].free_form;
    };
    for (int region = 0; region < sources.size(); ++region)
      if (is_replaced(region)) edges.frame.faces[region] = {};
    part.tangles =
        given.blur > 0 ? weak_places_of(edges.frame, given.blur) : std::vector<std::vector<Vec3>>(sources.size());
    Assembly assembly = assemble(std::move(edges.frame), accuracy);
    for (const auto& [region, places] : assembly.failed) {
      if (is_replaced(region)) continue;
      const std::vector<Vec3>& tangles = part.tangles[region];
      std::vector<int>& flaw = part.flaws.emplace_back(Fault{{region}, tangles.empty() ? places : tangles}).regions;
      if (is_plane(labelled.regions.list[region].surface) && !labelled.spline_of(region))
        flaw.insert(flaw.end(), neighbours[region].begin(), neighbours[region].end());
    }
    if (part.flaws.empty()) part.model = std::move(assembly.model);
    for (const int region : assembly.sources) part.regions.push_back(sources[region]);
  }
  for (Fault& flaw : part.flaws)
    for (int& region : flaw.regions) region = sources[region];
  return part;
}

Fault fault_among(const Part& part, const std::vector<int>& faces) {
  Fault fault{pick(part.regions, faces)};
  std::vector<int>& regions = fault.regions;
  if (faces.size() == 2) fault.places = common_border(part.model.faces[faces[0]], part.model.faces[faces[1]]);
  if (faces.size() != 1) return fault;
  if (!part.tangles.empty()) fault.places = part.tangles[regions[0]];
  const Face& face = part.model.faces[faces[0]];
  std::vector<int> edges = crossing_edges(face);
  if (edges.empty() && !(face.exact && is_plane(*face.exact))) return fault;
  for (std::size_t loop = 0; loop < face.edges.size() && (edges.empty() || loop > 0); ++loop)
    for (const EdgeUse& use : face.edges[loop]) edges.push_back(use.edge);
  std::ranges::sort(edges);
  for (std::size_t other = 0; other < part.model.faces.size(); ++other)
    for (const std::vector<EdgeUse>& loop : part.model.faces[other].edges)
      for (const EdgeUse& use : loop)
        if (use.edge >= 0 && std::ranges::binary_search(edges, use.edge)) regions.push_back(part.regions[other]);
  return fault;
}

}  // namespace nurbify
