// A plane is fitted round each vertex. Beside a sharp edge it fits badly, so the vertex takes a better one that it lies
// on, from further inside its face. Edges between differing planes form strips. A strip is a chamfer if those planes
// explain its vertices; those of a fillet or an organic ridge lie on neither side.
#include "clean/chamfers.h"

#include <map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "mesh/topology.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double least_spacing = 2;  // in tolerances: a finer mesh follows an edge closely enough
constexpr int fewest_points = 6, borrowing_rings = 3;
// Between the planes of two vertices: less is mere curvature, and more gives no sure line of meeting.
constexpr double least_bend = radians(28), greatest_bend = radians(150);
constexpr double farthest_edge = 1.5;                          // from the middle of a chamfer, in its widths
constexpr double greatest_misfit = 0.045, least_depth = 0.08;  // in widths per radian of bend
constexpr double widest_misfit = 0.5;      // in tolerances: more is a chip, which the model must keep
constexpr double noise_variances = 1.5;    // of a vertex's squared misfit, that noise explains
constexpr double least_sound_share = 0.6;  // of the length of all strips
constexpr int longest_link = 4;            // edges in a strip between corners that is too short to judge

struct Plane {
  Vec3 centre, normal;
  double variance = HUGE_VAL;

  double squared_misfit(const Vec3& point) const { return variance + square(normal.dot(point - centre)); }
};

std::vector<Plane> fit_planes(const HalfEdgeMesh& mesh, const std::vector<Vec3>& normals) {
  std::vector<Plane> planes(mesh.points.size());
  parallel_for(planes.size(), [&](int vertex) {
    thread_local std::vector<Vec3> points;
    points = {mesh.points[vertex]};
    for (const int h : mesh.leaving(vertex)) points.push_back(mesh.points[head(mesh, h)]);
    const PrincipalAxes axes = principal_axes(points);
    Plane& plane = planes[vertex] = {axes.centre, std::copysign(1, axes.normal().dot(normals[vertex])) * axes.normal()};
    const auto count = static_cast<double>(points.size());
    if (count >= fewest_points) plane.variance = square(axes.spread[0]) * count / (count - 3);
  });
  return planes;
}

// For each vertex, the plane from nearby that suits it best.
std::vector<Plane> choose_planes(const HalfEdgeMesh& mesh) {
  const std::vector<Vec3> normals = vertex_normals(mesh);
  std::vector<Plane> planes = fit_planes(mesh, normals), next = planes;
  for (int ring = 0; ring < borrowing_rings; ++ring) {
    parallel_for(planes.size(), [&](int vertex) {
      const Vec3& point = mesh.points[vertex];
      for (const int h : mesh.leaving(vertex)) {
        const Plane& offer = planes[head(mesh, h)];
        if (offer.normal.dot(normals[vertex]) > 0 && offer.squared_misfit(point) < next[vertex].squared_misfit(point))
          next[vertex] = offer;
      }
    });
    planes = next;
  }
  return planes;
}

double bend_along(const HalfEdgeMesh& mesh, const std::vector<Plane>& planes, int h) {
  return angle_between(planes[tail(mesh, h)].normal, planes[head(mesh, h)].normal);
}

// From the middle of a half-edge to where the faces of its ends meet.
Vec3 way_to_edge(const HalfEdgeMesh& mesh, const std::vector<Plane>& planes, int h) {
  const Vec3 half = edge_vector(mesh, h) / 2;
  return onto_both_planes(Vec3::Zero(), -half, planes[tail(mesh, h)].normal, half, planes[head(mesh, h)].normal);
}

std::vector<char> crossing_edges(const HalfEdgeMesh& mesh, const std::vector<Plane>& planes) {
  std::vector<char> crosses(mesh.twins.size());
  parallel_for(mesh.twins.size(), [&](int h) {
    if (mesh.twins[h] > h) return;
    const double bend = bend_along(mesh, planes, h);
    crosses[h] = bend > least_bend && bend < greatest_bend &&
                 way_to_edge(mesh, planes, h).norm() < farthest_edge * edge_length(mesh, h);
    if (mesh.twins[h] >= 0) crosses[mesh.twins[h]] = crosses[h];
  });
  return crosses;
}

struct Strip {
  double length = 0, misfit = 0, depth = 0;  // sums over its half-edges; the last two are per radian of bend
  double excess = 0;                         // of the misfits over what the tolerance allows
  int edges = 0, corners = 0;

  // Where the vertices lie on the sharp edge already, as in a mesh from CAD, nothing is cut off.
  bool is_sound() const { return misfit < greatest_misfit * length && excess < 0 && depth > least_depth * length; }
  bool is_link() const { return corners >= 2 && edges <= longest_link; }
};

// Joins the crossing half-edges that follow one another, up to a corner.
DisjointSets find_strips(const HalfEdgeMesh& mesh, const std::vector<char>& crosses) {
  DisjointSets strips(static_cast<int>(mesh.twins.size()));
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (!crosses[h]) continue;
    if (mesh.twins[h] >= 0) strips.join(h, mesh.twins[h]);
    if (crosses[next_half_edge(h)] && !crosses[previous_half_edge(h)]) strips.join(h, next_half_edge(h));
  }
  return strips;
}

}  // namespace

Vec3 onto_both_planes(const Vec3& near, const Vec3& a, const Vec3& a_normal, const Vec3& b, const Vec3& b_normal) {
  const double cosine = a_normal.dot(b_normal), to_a = a_normal.dot(a - near), to_b = b_normal.dot(b - near);
  return near + ((to_a - cosine * to_b) * a_normal + (to_b - cosine * to_a) * b_normal) / (1 - square(cosine));
}

Chamfers find_chamfers(const HalfEdgeMesh& mesh, double tolerance, double noise) {
  if (surface_area(mesh) < square(least_spacing * tolerance) * static_cast<double>(mesh.points.size())) return {};
  const std::vector<Plane> planes = choose_planes(mesh);
  std::vector<char> crosses = crossing_edges(mesh, planes);
  DisjointSets sets = find_strips(mesh, crosses);
  std::map<int, Strip> strips;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (!crosses[h]) continue;
    Strip& strip = strips[sets.root(h)];
    const int vertex = tail(mesh, h);
    const double width = edge_length(mesh, h), bend = bend_along(mesh, planes, h);
    const double unexplained = planes[vertex].squared_misfit(mesh.points[vertex]) - noise_variances * square(noise);
    const double misfit = std::sqrt(std::max(0.0, unexplained));
    strip.length += width;
    strip.misfit += std::min(width, misfit / bend);
    strip.excess += misfit - widest_misfit * tolerance;
    strip.depth += way_to_edge(mesh, planes, h).cross(edge_vector(mesh, h)).norm() / (width * bend);
    strip.edges += mesh.twins[h] < h;
    strip.corners += crosses[next_half_edge(h)] && crosses[previous_half_edge(h)];
  }
  double length = 0, sound_length = 0;
  for (const auto& [root, strip] : strips) {
    length += strip.length;
    sound_length += strip.is_sound() ? strip.length : 0;
  }
  if (sound_length <= least_sound_share * length) return {};

  for (int h = 0; h < mesh.twins.size(); ++h)
    if (crosses[h]) crosses[h] = strips[sets.root(h)].is_sound() || strips[sets.root(h)].is_link();
  Chamfers chamfers{.crosses = std::move(crosses)};
  for (const Plane& plane : planes) chamfers.normals.push_back(plane.normal);
  return chamfers;
}

}  // namespace nurbify
