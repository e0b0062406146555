// Between its vertices the surface is guessed from their normals, as in Phong tessellation (Boubekeur and Alexa 2008).
// The guess is as doubtful as it is far from the chord, so the straight edges of a ruled face hold it firmly.
#include "part/free_form/face_samples.h"

#include "core/random.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

constexpr std::size_t most_vertex_samples = 5000;

// By angle, since an export's triangles differ vastly in size.
std::vector<Vec3> corner_normals(const HalfEdgeMesh& mesh) {
  std::vector<Vec3> normals(mesh.points.size(), Vec3::Zero());
  for (int h = 0; h < mesh.twins.size(); ++h)
    normals[tail(mesh, h)] += angle_between(edge_vector(mesh, h), -edge_vector(mesh, previous_half_edge(h))) *
                              area_vector(mesh, mesh.triangles[h / 3]).normalized();
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

}  // namespace

std::vector<FaceSample> face_samples(const LabelledMesh& labelled, const FaceMesh& face,
                                     const std::vector<Vec2>& flat) {
  const HalfEdgeMesh& mesh = face.mesh;
  const double detail = std::min(labelled.tolerance, usual_tolerance);
  const double deviation = std::max(labelled.noise, labelled.blur > 0 ? labelled.tolerance / 6 : detail / 25);
  const std::vector<Vec3> normals = corner_normals(mesh);
  std::vector<FaceSample> samples;
  for (const int vertex : random_subset(mesh.points.size(), most_vertex_samples)) {
    const bool is_blunted = !labelled.blunted.empty() && labelled.blunted[face.vertices[vertex]];
    samples.push_back({mesh.points[vertex], normals[vertex], flat[vertex], deviation + is_blunted * labelled.blur / 4});
  }
  if (mesh.points.size() > most_vertex_samples / 2 || !labelled.blunted.empty()) return samples;

  const double step = bounding_box(flat).diagonal().norm() / 12;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] > h) continue;
    const int a = tail(mesh, h), b = head(mesh, h);
    const Vec3 edge = edge_vector(mesh, h);
    const double bow = edge.dot(normals[b] - normals[a]) / 2;
    const double doubt = (std::abs(edge.dot(normals[a])) + std::abs(edge.dot(normals[b]))) / 2;
    const int count = 2 + static_cast<int>(edge.norm() / step);
    for (int i = 1; i < count; ++i) {
      const double t = static_cast<double>(i) / count;
      const Vec3 normal = ((1 - t) * normals[a] + t * normals[b]).normalized();
      samples.push_back({mesh.points[a] + t * edge + t * (1 - t) * bow * normal, normal,
                         (1 - t) * flat[a] + t * flat[b], deviation + detail / 8 + t * (1 - t) * doubt});
    }
  }
  return samples;
}

}  // namespace nurbify
