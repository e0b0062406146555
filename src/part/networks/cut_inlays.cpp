// Each inlay's vertices are blurred a little. A contour of the result knows nothing of pinholes and spurs, but is still
// ragged. So it is faired, and the mesh is cut where its distance from the fair line changes sign.
#include "part/networks/cut_inlays.h"

#include "core/random.h"
#include "core/sparse.h"
#include "features/chains.h"
#include "features/relabel.h"
#include "mesh/topology.h"
#include "part/free_form/face_mesh.h"
#include "part/networks/fair_outline.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

// A network needs room between any two borders: a vertex, and on a dense mesh some tolerances.
std::vector<int> set_apart(const LabelledMesh& labelled, const std::vector<Region>& inlays,
                           const std::vector<int>& owners) {
  constexpr double narrowest_strip = 9 * usual_tolerance;
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<int> kept = owners, rims;
  std::vector<Vec3> points;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int own = owners[tail(mesh, h)], other = owners[head(mesh, h)];
    if (mesh.twins[h] < 0 || (other >= 0 && other != own)) kept[tail(mesh, h)] = -1;
    if (own < 0 || other == own) continue;
    rims.push_back(own);
    points.push_back(mesh.points[tail(mesh, h)]);
  }
  if (points.empty()) return kept;
  const PointIndex index(points);
  std::vector<Neighbour> near;
  for (int v = 0; v < kept.size(); ++v) {
    if (kept[v] < 0) continue;
    index.within(mesh.points[v], narrowest_strip, near);
    const auto normal = [&](int inlay) { return offset_from(inlays[inlay].surface, mesh.points[v]).normal; };
    // The far side of a thin wall is no nearer for that.
    const auto crowds = [&](const Neighbour& rim) {
      return rims[rim.index] != owners[v] && normal(rims[rim.index]).dot(normal(owners[v])) > -0.7;
    };
    if (std::ranges::any_of(near, crowds)) kept[v] = -1;
  }
  return kept;
}

// Wears away what is under three vertices wide, from its tip. So a spur goes, and a neck or a ring stays.
std::vector<int> without_spurs(const HalfEdgeMesh& mesh, const std::vector<int>& given) {
  std::vector<int> owners = given;
  std::vector<char> is_broad(owners.size());
  for (int v = 0; v < owners.size(); ++v)
    if (std::ranges::all_of(mesh.leaving(v), [&](int h) { return owners[head(mesh, h)] == owners[v]; }))
      for (const int h : mesh.leaving(v)) is_broad[v] = is_broad[head(mesh, h)] = true;
  std::vector<int> queue(owners.size());
  std::iota(queue.begin(), queue.end(), 0);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int v = queue[next];
    const auto starts_run = [&](int h) {
      return owners[head(mesh, h)] != owners[v] && owners[mesh.apex(h)] == owners[v];
    };
    if (owners[v] < 0 || is_broad[v] || (std::ranges::count_if(mesh.leaving(v), starts_run) > 1)) continue;
    owners[v] = -1;
    for (const int h : mesh.leaving(v)) queue.push_back(head(mesh, h));
  }
  std::vector<int> regrown = owners;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (owners[tail(mesh, h)] >= 0) regrown[head(mesh, h)] = given[head(mesh, h)];
  return regrown;
}

// Two implicit steps of diffusion, whose reach follows the spacing from place to place.
Eigen::MatrixXd blurred(const HalfEdgeMesh& mesh, const Eigen::MatrixXd& values) {
  constexpr double inertia = 8, largest_cotangent = 5;
  std::vector<Triplet> entries;
  for (int v = 0; v < mesh.points.size(); ++v) entries.emplace_back(v, v, 1);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const auto [low, high] = std::minmax({tail(mesh, h), head(mesh, h)});
    const Vec3 a = mesh.points[low] - mesh.points[mesh.apex(h)], b = mesh.points[high] - mesh.points[mesh.apex(h)];
    const double weight = std::clamp(a.dot(b) / (a.cross(b).norm() + 1e-300), 0.0, largest_cotangent) / (2 * inertia);
    entries.insert(entries.end(), {{low, low, weight}, {high, high, weight}, {high, low, -weight}});
  }
  SparseMatrix matrix(values.rows(), values.rows());
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Cholesky factor(matrix);
  return factor.solve(factor.solve(values));
}

// For each vertex, the nearest inlay and how far inside its contour the vertex is.
struct Depths {
  std::vector<int> owners;
  std::vector<double> values;
};

// A vertex that misses the tolerance by far pushes the contour away.
Depths depths_of(const LabelledMesh& labelled, const std::vector<Region>& inlays, const std::vector<int>& owners) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  Eigen::MatrixXd members = Eigen::MatrixXd::Zero(std::ssize(owners), std::ssize(inlays));
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int owner = owners[tail(mesh, h)], other = head(mesh, h);
    if (owner < 0) continue;
    const double miss = distance_to(inlays[owner].surface, mesh.points[other]) / labelled.tolerance;
    members(other, owner) = owners[other] == owner ? 1 : -std::clamp(miss - 0.8, 0.0, 1.0) / 2;
  }
  members = blurred(mesh, members);
  Depths depths;
  for (int v = 0; v < owners.size(); ++v)
    depths.values.push_back(members.row(v).maxCoeff(&depths.owners.emplace_back()) - 0.5);
  return depths;
}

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
    const auto is_on_another = [&](int out) {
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
    const int other = labelled.mesh.twins[h] < 0 ? -1 : labels[labelled.mesh.twins[h] / 3];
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
  remove_pinches(mesh, regions.of_triangle);
  split_into_pieces(mesh, regions);
  for (int pass = 0; pass < 2; ++pass) absorb_specks(labelled);
}

// For the vertices of `mesh`, which `rough` begins with. Only those near a border can change sides.
Depths fair_depths(const HalfEdgeMesh& mesh, const LabelledMesh& rough) {
  const std::vector<Region>& regions = rough.regions.list;
  Depths depths;
  for (int v = 0; v < mesh.points.size(); ++v) {
    const int label = depths.owners.emplace_back(rough.regions.of_triangle[*rough.mesh.leaving(v).begin() / 3]);
    depths.values.push_back(regions[label].free_form ? -rough.blur : rough.blur);
  }
  for (LabelChain& chain : find_label_chains(rough.mesh, rough.regions.of_triangle)) {
    if (chain.right < 0 || chain.has_corner) continue;
    if (regions[chain.left].free_form) {
      std::ranges::reverse(chain.vertices);
      chain.left = chain.right;
    }
    chain.vertices.pop_back();
    const std::vector<OutlinePoint> outline =
        fair_outline(regions[chain.left].surface, pick(rough.mesh.points, chain.vertices));
    std::vector<Vec3> points;
    for (const OutlinePoint& own : outline) points.push_back(own.point);
    const PointIndex index(points);
    std::set<int> near(chain.vertices.begin(), chain.vertices.end());
    for (int ring = 0; ring < 2; ++ring)
      for (const int vertex : std::set(near))
        for (const int h : rough.mesh.leaving(vertex)) near.insert(head(rough.mesh, h));
    for (const int v : near) {
      if (v >= mesh.points.size()) break;
      const auto [nearest, squared] = index.nearest(mesh.points[v]);
      const double depth = (mesh.points[v] - points[nearest]).dot(outline[nearest].inward);
      // Round an edge, a vertex lies under the face rather than beside it.
      const double value = std::copysign(std::sqrt(squared), depth);
      const bool is_beside = 4 * square(depth) > squared || squared < square(rough.blur / 10);
      if (std::abs(value) >= std::abs(depths.values[v]) || (!is_beside && depth * depths.values[v] < 0)) continue;
      depths.values[v] = squared < square(rough.blur / 6) ? depth : value;
      depths.owners[v] = chain.left;
    }
  }
  return depths;
}

// Two inlays may not meet, and none may reach the border.
void keep_apart(const HalfEdgeMesh& mesh, Depths& depths) {
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int from = tail(mesh, h), to = head(mesh, h);
    const bool meets = depths.owners[from] != depths.owners[to] && depths.values[to] > depths.values[from];
    if (depths.values[from] > 0 && (meets || mesh.twins[h] < 0)) depths.values[from] = -edge_length(mesh, h) / 2;
  }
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
  const Regions& regions = labelled.regions;
  LabelledMesh rough = labelled;
  rough.tolerance *= strictness;
  Depths depths =
      depths_of(rough, inlays.list, without_spurs(mesh, set_apart(labelled, inlays.list, inlays.of_vertex)));
  keep_apart(mesh, depths);
  label_by_contour(inlays.list, std::move(depths), rough);
  depths = fair_depths(mesh, rough);
  keep_apart(mesh, depths);
  label_by_contour(rough.regions.list, std::move(depths), labelled);
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const Region& region = regions.list[regions.of_triangle[h / 3]];
        !region.free_form && mesh.twins[h] >= 0 && regions.list[regions.of_triangle[mesh.twins[h] / 3]].free_form)
      mesh.points[tail(mesh, h)] = nearest_point(region.surface, mesh.points[tail(mesh, h)]);
}

}  // namespace nurbify
