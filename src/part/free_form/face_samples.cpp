// Between its vertices the surface is guessed from their normals, as in Phong tessellation (Boubekeur and Alexa 2008).
// The guess is as doubtful as it is far from the chord, so the straight edges of a ruled face hold it firmly.
#include "part/free_form/face_samples.h"

#include "core/random.h"
#include "mesh/edge_measures.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

constexpr std::size_t most_vertex_samples = 5000;

// By angle, since an export's triangles differ vastly in size.
std::vector<Vec3> corner_normals(const HalfEdgeMesh& mesh) {
  std::vector<Vec3> normals(mesh.points.size(), Vec3::Zero());
  for (int h = 0; h < mesh.twins.size(); ++h)
    normals[tail(mesh, h)] += angle_at_tail(mesh, h) * area_vector(mesh, mesh.triangles[h / 3]).normalized();
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

}  // namespace

std::vector<FaceSample> face_samples(const LabelledMesh& labelled, const FaceMesh& face,
                                     const std::vector<Vec2>& flat) {
  const HalfEdgeMesh& mesh = face.mesh;
  const double detail = labelled.fine_tolerance();
  const double deviation = std::max(labelled.noise, labelled.blur > 0 ? labelled.tolerance / 6 : detail / 25);
  const std::vector<Vec3> normals = corner_normals(mesh);
  std::vector<FaceSample> samples;
  for (const int vertex : random_subset(mesh.points.size(), most_vertex_samples)) {
    const bool is_blunted = !labelled.blunted.empty() && labelled.blunted[face.vertices[vertex]];
    samples.push_back({mesh.points[vertex], normals[vertex], flat[vertex], deviation + is_blunted * labelled.blur / 4});
    samples.back().is_blunted = is_blunted;
  }
  if (!labelled.blunted.empty()) return samples;

  const auto add_guess = [&](const Triangle& triangle, const Vec3& shares) {
    FaceSample sample{Vec3::Zero(), Vec3::Zero(), Vec2::Zero(), deviation + detail / 8};
    double rise = 0;
    for (int k = 0; k < 3; ++k) {
      const int a = triangle[k], b = triangle[(k + 1) % 3];
      const Vec3 edge = mesh.points[b] - mesh.points[a];
      const double weight = shares[k] * shares[(k + 1) % 3], from = edge.dot(normals[a]), to = edge.dot(normals[b]);
      sample.point += shares[k] * mesh.points[a];
      sample.normal += shares[k] * normals[a];
      sample.uv += shares[k] * flat[a];
      rise += weight * (to - from) / 2;
      sample.deviation += weight * (std::abs(from) + std::abs(to)) / 4;
    }
    // However the normals lean, a tessellator keeps its facets within a certain sag: half of it is the safest guess.
    if (labelled.blur == 0) {
      rise = std::clamp(rise, -labelled.deepest_sag / 2, labelled.deepest_sag / 2);
      sample.deviation = std::min(sample.deviation, deviation + labelled.deepest_sag / 4);
    }
    sample.normal.normalize();
    sample.point += rise * sample.normal;
    samples.push_back(sample);
  };
  // Beside a fine fillet the knots are close, and the spline would overshoot in a large triangle.
  double lengths = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) lengths += edge_length(mesh, h) / 2;
  const double step =
      std::max(std::min(bounding_box(flat).diagonal().norm() / 12, 12 * detail), lengths / most_vertex_samples);
  const int least_steps = mesh.points.size() > most_vertex_samples / 2 ? 1 : 2;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int count = mesh.twins[h] > h ? 0 : least_steps + static_cast<int>(edge_length(mesh, h) / step);
    for (int i = 1; i < count; ++i)
      add_guess({tail(mesh, h), head(mesh, h), mesh.apex(h)}, Vec3(count - i, i, 0) / count);
  }
  for (const Triangle& triangle : mesh.triangles) {
    const int count = static_cast<int>(std::sqrt(2 * area_vector(mesh, triangle).norm()) / step) + 2;
    for (int i = 1; i < count; ++i)
      for (int j = 1; i + j < count; ++j) add_guess(triangle, Vec3(i, j, count - i - j) / count);
  }
  return samples;
}

}  // namespace nurbify
