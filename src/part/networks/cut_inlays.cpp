// The mesh is cut twice: along a rough contour, to learn which faces and borders there are, and then anew along the
// fair lines of those.
#include "part/networks/cut_inlays.h"

#include "features/relabel.h"
#include "mesh/topology.h"
#include "part/free_form/face_mesh.h"
#include "part/networks/inlay_depths.h"

namespace nurbify {
namespace {

// Afterwards no edge crosses the contour. A vertex moves onto it where a cut would leave a sliver.
void cut_along_contour(HalfEdgeMesh& mesh, Depths& depths) {
  constexpr double sliver_share = 0.3;
  std::vector<double>& values = depths.values;
  const auto crosses = [&](int h) { return values[tail(mesh, h)] * values[head(mesh, h)] < 0; };
  const auto share_of = [&](int h) { return values[tail(mesh, h)] / (values[tail(mesh, h)] - values[head(mesh, h)]); };
  const auto crossing = [&](int h) -> Vec3 { return mesh.points[tail(mesh, h)] + share_of(h) * edge_vector(mesh, h); };
  std::vector<std::pair<double, int>> close;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (crosses(h) && share_of(h) < sliver_share) close.emplace_back(share_of(h) * edge_length(mesh, h), h);
  std::ranges::sort(close);
  for (const auto& [distance, h] : close) {
    const auto is_on_another = [&, h = h](int out) {
      const int other = head(mesh, out);
      return values[other] >= 0 && depths.owners[other] != depths.owners[head(mesh, h)];
    };
    if (!crosses(h) || (values[tail(mesh, h)] < 0 && std::ranges::any_of(mesh.leaving(tail(mesh, h)), is_on_another)))
      continue;
    if (values[tail(mesh, h)] < 0) depths.owners[tail(mesh, h)] = depths.owners[head(mesh, h)];
    mesh.points[tail(mesh, h)] = crossing(h);
    values[tail(mesh, h)] = 0;
  }
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (!crosses(h)) continue;
    const Vec3 point = crossing(h);
    depths.owners.push_back(depths.owners[values[tail(mesh, h)] > 0 ? tail(mesh, h) : head(mesh, h)]);
    values.push_back(0);
    mesh.points[mesh.split_edge(h)] = point;
  }
  mesh.reconnect();
}

// The one region round each, or -1.
std::vector<int> hosts_of(const LabelledMesh& labelled) {
  constexpr int none_yet = -2;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<int> hosts(labelled.regions.list.size(), none_yet);
  for (int h = 0; h < labelled.mesh.twins.size(); ++h) {
    const int other = label_across(labelled.mesh, labels, h);
    if (int& host = hosts[labels[h / 3]]; other != labels[h / 3]) host = host == none_yet || host == other ? other : -1;
  }
  return hosts;
}

// A shallow dent is part of its face, and a speck of an inlay is not worth the ring of patches round it.
void absorb_specks(LabelledMesh& labelled) {
  constexpr double deepest_dent = 2;  // in tolerances
  // Of the area. The network needs some nine faces more to go round an island, and none to go along a band.
  constexpr double least_flat_share = 0.008;
  Regions& regions = labelled.regions;
  const std::vector<int> hosts = hosts_of(labelled);
  const std::vector<std::vector<int>> triangles = triangles_by_region(regions);
  const double least_area = least_flat_share * surface_area(labelled.mesh);
  const int free_form = static_cast<int>(regions.list.size());
  regions.list.push_back({.free_form = true});
  for (int i = 0; i < free_form; ++i) {
    const Region& region = regions.list[i];
    const auto is_shallow = [&](int t) {
      return distance_to(regions.list[hosts[i]].surface, labelled.mesh.points[labelled.mesh.triangles[t][0]]) <
             deepest_dent * labelled.tolerance;
    };
    const bool is_dent = region.free_form && hosts[i] >= 0 && region.area < square(2 * labelled.blur) &&
                         std::ranges::all_of(triangles[i], is_shallow);
    const auto is_worth_it = [&] {
      const bool is_band = euler_number(face_mesh_of(labelled, triangles[i]).mesh) == 0;
      return region.area > (is_band ? square(labelled.blur) : is_plane(region.surface) ? least_area : 2 * least_area);
    };
    const bool is_free = region.free_form || !is_worth_it();
    for (const int t : triangles[i]) regions.of_triangle[t] = is_dent ? hosts[i] : is_free ? free_form : i;
  }
  split_into_pieces(labelled.mesh, regions);
}

void label_by_contour(const std::vector<Region>& inlays, Depths depths, LabelledMesh& labelled) {
  HalfEdgeMesh& mesh = labelled.mesh;
  cut_along_contour(mesh, depths);
  Regions& regions = labelled.regions = {inlays};
  regions.list.push_back({.free_form = true});
  for (const Triangle& triangle : mesh.triangles) {
    const int deepest = std::ranges::max(triangle, {}, [&](int vertex) { return depths.values[vertex]; });
    const bool is_inside = std::ranges::all_of(triangle, [&](int vertex) { return depths.values[vertex] >= 0; });
    regions.of_triangle.push_back(is_inside ? depths.owners[deepest] : static_cast<int>(inlays.size()));
  }
  tidy_regions(mesh, regions);
  for (int pass = 0; pass < 2; ++pass) absorb_specks(labelled);
}

}  // namespace

std::vector<int> free_inlays(LabelledMesh& labelled, const std::set<int>& inlays) {
  Regions& regions = labelled.regions;
  const std::vector<int> before = regions.of_triangle;
  std::vector<int> numbers(regions.list.size());
  regions.list.push_back({.free_form = true});
  for (int& label : regions.of_triangle)
    if (regions.list[label].free_form || inlays.contains(label)) label = static_cast<int>(numbers.size());
  split_into_pieces(labelled.mesh, regions);
  for (std::size_t t = 0; t < before.size(); ++t) numbers[before[t]] = regions.of_triangle[t];
  return numbers;
}

void cut_inlays(const Inlays& inlays, double strictness, LabelledMesh& labelled) {
  HalfEdgeMesh& mesh = labelled.mesh;
  LabelledMesh rough = labelled;
  rough.tolerance *= strictness;
  label_by_contour(inlays.list, rough_depths(rough, inlays), rough);
  label_by_contour(rough.regions.list, fair_depths(mesh, rough), labelled);
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const Region& region = labelled.region_at(h);
        !region.free_form && mesh.twins[h] >= 0 && labelled.region_at(mesh.twins[h]).free_form)
      mesh.points[tail(mesh, h)] = nearest_point(region.surface, mesh.points[tail(mesh, h)]);
}

}  // namespace nurbify
