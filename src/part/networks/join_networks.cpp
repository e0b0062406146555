#include "part/networks/join_networks.h"

#include "analytic/curves.h"
#include "brep/assembly/assemble.h"
#include "brep/trim_loops.h"
#include "part/networks/network_border.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

// The image of a trim line that runs along a side, backwards and on [0, 1].
Curve3 curve_against(const Surface& surface, const Curve2& line) {
  const Vec2 &from = line.points.back(), &to = line.points.front();
  const int direction = from.x() == to.x();
  const auto [low, high] = std::minmax({from[direction], to[direction]});
  Curve3 curve = subcurve(isocurve(surface, direction, from[1 - direction]), low, high);
  for (double& knot : curve.knots.values) knot = (knot - low) / (high - low);
  return from[direction] == low ? curve : reversed(std::move(curve));
}

int vertex_at(const Vec3& point, double reach, Wireframe& frame) {
  const auto known =
      std::ranges::find_if(frame.vertices, [&](const Vec3& vertex) { return (vertex - point).norm() < reach; });
  if (known != frame.vertices.end()) return static_cast<int>(known - frame.vertices.begin());
  frame.vertices.push_back(point);
  return static_cast<int>(frame.vertices.size()) - 1;
}

// Each trim line that borders on an exact face gets an edge in the frame, and that edge's tag as a negative name.
void add_border_edges(Face& face, const NetworkBorder& border, double gap, Wireframe& frame) {
  for (std::size_t i = 0; i < face.loops[0].size(); ++i) {
    EdgeUse& use = face.edges[0][i];
    if (use.edge >= 0) continue;
    Curve3 curve = curve_against(face.surface, face.loops[0][i]);
    const int neighbour = border.neighbour_at(evaluate(curve, 0.5), -evaluate(curve, 0.5, 1)),
              tag = static_cast<int>(frame.edges.size());
    if (neighbour < 0) continue;
    const int from = vertex_at(curve.points.front(), gap, frame), to = vertex_at(curve.points.back(), gap, frame);
    frame.edges.push_back(
        {{.type = CurveType::spline, .spline = std::move(curve)}, 0, 1, from, to, neighbour, -1, false, tag});
    use.edge = -2 - tag;
  }
}

// Cutting a cylinder open may have divided the edges. The seams get names after all of those.
void use_assembled_edges(Face& face, const Assembly& assembly, const std::multimap<int, int>& by_tag, int first_name) {
  TrimLoop loop;
  std::vector<EdgeUse> uses;
  for (std::size_t i = 0; i < face.loops[0].size(); ++i) {
    const Curve2& line = face.loops[0][i];
    if (EdgeUse use = face.edges[0][i]; use.edge >= -1) {
      if (use.edge >= 0) use.edge += first_name;
      loop.push_back(line);
      uses.push_back(use);
      continue;
    }
    std::map<double, int, std::greater<>> parts;
    for (auto [entry, end] = by_tag.equal_range(-2 - face.edges[0][i].edge); entry != end; ++entry)
      parts.emplace(assembly.edges[entry->second].start, entry->second);
    const auto place = [&](double t) {
      return Vec2(std::lerp(line.points[1].x(), line.points[0].x(), t),
                  std::lerp(line.points[1].y(), line.points[0].y(), t));
    };
    for (const auto& [start, index] : parts) {
      const Wireframe::Edge& edge = assembly.edges[index];
      loop.push_back({knots_from_breaks(1, {edge.start, edge.end}), {place(edge.end), place(edge.start)}});
      uses.push_back({index, true, edge.crease, edge.curve});
    }
  }
  face.loops = {std::move(loop)};
  face.edges = {std::move(uses)};
}

}  // namespace

Part join_networks(const LabelledMesh& labelled, const std::map<int, const PinnedNetwork*>& networks) {
  Wireframe frame;
  for (const Region& region : labelled.regions.list)
    frame.faces.push_back(region.free_form ? ExactSurface() : region.surface);
  Part part;
  std::map<int, Model> models;
  for (const auto& [region, network] : networks) {
    const NetworkBorder border(labelled, region);
    for (Face& face : (models[region] = network->model).faces)
      add_border_edges(face, border, labelled.widest_gap, frame);
    part.widest_bend = std::max(part.widest_bend, network->widest_bend);
  }
  Assembly assembly = assemble(std::move(frame), labelled.widest_gap / 10);
  for (const auto& [region, places] : assembly.failed)
    if (!networks.contains(region)) part.flaws.push_back({{region}});
  if (!part.flaws.empty()) return part;

  std::multimap<int, int> by_tag;
  for (int i = 0; i < assembly.edges.size(); ++i) by_tag.emplace(assembly.edges[i].tag, i);
  part.model = std::move(assembly.model);
  part.regions = std::move(assembly.sources);
  int first_name = static_cast<int>(assembly.edges.size());
  for (auto& [region, model] : models) {
    int next_name = first_name;
    for (Face& face : model.faces) {
      use_assembled_edges(face, assembly, by_tag, first_name);
      for (const EdgeUse& use : face.edges[0]) next_name = std::max(next_name, use.edge + 1);
      part.model.faces.push_back(std::move(face));
      part.regions.push_back(region);
    }
    first_name = next_name;
  }
  return part;
}

}  // namespace nurbify
