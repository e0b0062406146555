#include "part/patches/lost_detail.h"

#include <set>

#include "brep/closest_point.h"
#include "brep/face_surface.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/triangle_tree.h"

namespace nurbify {
namespace {

// Of the half-edges that leave the vertex or a neighbour of it.
template <class Holds>
bool any_near(const HalfEdgeMesh& mesh, int vertex, const Holds& holds) {
  return std::ranges::any_of(
      mesh.leaving(vertex), [&](int h) { return holds(h) || std::ranges::any_of(mesh.leaving(head(mesh, h)), holds); });
}

template <class IsLost>
std::vector<Fault> clusters_where(const LabelledMesh& labelled, const IsLost& is_lost) {
  constexpr std::size_t fewest = 4;  // fewer side by side are outliers
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<char> lost(mesh.points.size());
  parallel_for(lost.size(), [&](int vertex) {
    const HalfEdgeMesh::Star star = mesh.leaving(vertex);
    lost[vertex] = star.begin() != star.end() && is_lost(vertex, labelled.region_at(*star.begin()));
  });
  std::vector<Fault> faults;
  for (int first = 0; first < lost.size(); ++first) {
    if (!std::exchange(lost[first], false)) continue;
    std::vector<int> cluster{first};
    std::set<int> blamed;
    for (std::size_t next = 0; next < cluster.size(); ++next) {
      for (const int h : mesh.leaving(cluster[next])) {
        blamed.insert(labelled.regions.of_triangle[h / 3]);
        if (std::exchange(lost[head(mesh, h)], false)) cluster.push_back(head(mesh, h));
      }
    }
    if (cluster.size() >= fewest) faults.push_back({{blamed.begin(), blamed.end()}, pick(mesh.points, cluster)});
  }
  return faults;
}

// The scan's normals round a triangle that come nearest to those of an edge's two faces.
std::array<Vec3, 2> normals_shown(const LabelledMesh& labelled, int triangle, const std::array<Vec3, 2>& drawn) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const Vec3 middle = centre_of(mesh, triangle);
  std::array<Vec3, 2> shown{-drawn[0], -drawn[1]};
  std::vector<int> near(mesh.triangles[triangle].begin(), mesh.triangles[triangle].end());
  for (std::size_t next = 0; next < near.size(); ++next) {
    Vec3 normal = Vec3::Zero();
    for (const int h : mesh.leaving(near[next])) {
      normal += area_vector(mesh, mesh.triangles[h / 3]);
      const int other = head(mesh, h);
      if ((mesh.points[other] - middle).norm() < labelled.blur && std::ranges::count(near, other) == 0)
        near.push_back(other);
    }
    normal.normalize();
    for (const int k : {0, 1})
      if (normal.dot(drawn[k]) > shown[k].dot(drawn[k])) shown[k] = normal;
  }
  return shown;
}

// The more acute an edge, the farther a scanner leaves it standing off the mesh. But a lip or a slit that the model
// has made up is acute too, so an edge counts as no sharper than the scan shows it.
double depth_of_edge(const LabelledMesh& labelled, const TriangleTree::Hit& hit, const std::array<Vec3, 2>& drawn) {
  const std::array<Vec3, 2> shown =
      hit.distance > deepest_blunting(labelled) / 2 ? normals_shown(labelled, hit.triangle, drawn) : drawn;
  return hit.distance * std::max((drawn[0] + drawn[1]).norm(), (shown[0] + shown[1]).norm()) / 2;
}

// A chamfer that is too small to show adds the same depth all along an edge. So a long edge is judged as a whole, and a
// place only if it stands out from the rest.
std::vector<Vec3> edges_off_scan(const LabelledMesh& labelled, const Brep& brep) {
  constexpr std::size_t fewest_on_long_edge = 20;
  const TriangleTree tree(labelled.mesh);
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  std::vector<TriangleTree::Hit> hits;
  std::vector<Vec3> places;
  for (const Brep::Edge& edge : brep.edges) {
    if (!edge.shared() || !edge.crease) continue;
    const auto at = [&](const Brep::Use& use, double share) {
      return surfaces[use.face].tangents(
          evaluate(brep[use].curve, std::lerp(brep.range_of(edge).start(), brep.range_of(edge).end(), share)));
    };
    const double length = (at(edge.first, 0).point - at(edge.first, 0.5).point).norm() * pi;
    std::vector<double> depths;
    std::vector<int> nearest;
    for (int steps = 1 + static_cast<int>(length / labelled.blur), i = 0; i < steps; ++i) {
      const Tangents own = at(edge.first, (i + 0.5) / steps), other = at(edge.second, (i + 0.5) / steps);
      tree.find_nearest(own.point, 0, hits);
      depths.push_back(depth_of_edge(labelled, hits[0], {own.normal(), other.normal()}));
      nearest.push_back(hits[0].triangle);
    }
    const double usual = depths.size() < fewest_on_long_edge ? 0 : median(depths), deepest = deepest_blunting(labelled);
    const double limit = usual > deepest ? deepest / 2 : std::max(deepest, usual + deepest / 2);
    for (std::size_t i = 0; i < depths.size(); ++i)
      if (depths[i] > limit) places.push_back(centre_of(labelled.mesh, nearest[i]));
  }
  return places;
}

}  // namespace

std::vector<Fault> find_lost_detail(const LabelledMesh& labelled) {
  const double far = deepest_blunting(labelled);
  return clusters_where(labelled, [&](int vertex, const Region&) {
    return !any_near(labelled.mesh, vertex, [&](int h) {
      const Region& region = labelled.region_at(h);
      return region.free_form || distance_to(region.surface, labelled.mesh.points[vertex]) < far;
    });
  });
}

std::vector<Fault> find_lost_detail(const LabelledMesh& labelled, const Model& model) {
  const double far = deepest_blunting(labelled);
  const Brep brep = to_brep(model);
  const ModelProjector projector(brep);
  std::vector<Fault> faults = clusters_where(labelled, [&](int vertex, const Region& own) {
    const Vec3& point = labelled.mesh.points[vertex];
    const bool is_in_doubt =
        own.free_form || distance_to(own.surface, point) > far ||
        std::ranges::any_of(labelled.mesh.leaving(vertex), [&](int h) { return &labelled.region_at(h) != &own; });
    return is_in_doubt && projector.closest(point).distance > far;
  });
  if (std::vector<Vec3> places = edges_off_scan(labelled, brep); !places.empty())
    faults.push_back({{}, std::move(places)});
  return faults;
}

bool is_dispensable(const LabelledMesh& labelled, int region) {
  constexpr double most_lost_share = 0.1;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::set<int> neighbours;
  std::vector<int> own;
  for (int t = 0; t < labels.size(); ++t) {
    if (labels[t] != region) continue;
    own.push_back(t);
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (mesh.twins[h] >= 0 && labels[mesh.twins[h] / 3] != region) neighbours.insert(labels[mesh.twins[h] / 3]);
  }
  const auto is_lost = [&](int triangle) {
    return std::ranges::none_of(neighbours, [&](int other) {
      return distance_to(labelled.regions.list[other].surface, centre_of(mesh, triangle)) < deepest_blunting(labelled);
    });
  };
  return static_cast<double>(std::ranges::count_if(own, is_lost)) <= most_lost_share * static_cast<double>(own.size());
}

}  // namespace nurbify
