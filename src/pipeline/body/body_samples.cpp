#include "pipeline/body/body_samples.h"

#include "core/parallel.h"
#include "core/random.h"
#include "mesh/mesh.h"
#include "mesh/triangle_tree.h"

namespace nurbify {
namespace {

// Makes measured samples of the vertices that are points of the scan, and returns the points that are left. Of
// more points than a fit can use, only some are taken.
std::vector<int> measure_vertices(const Body& body, std::vector<Sample>& samples) {
  const std::vector<Vec3>& points = body.carried.points;
  const PointIndex index(body.scan.points);
  const std::vector<int> chosen = random_subset(points.size(), max_samples);
  std::vector<Neighbour> nearest(chosen.size());
  parallel_for(chosen.size(), [&](std::size_t i) { nearest[i] = index.nearest(points[chosen[i]]); });
  std::vector<int> left;
  for (int i = 0; i < chosen.size(); ++i)
    if (nearest[i].squared_distance > 0 || std::exchange(samples[nearest[i].index].measured, true))
      left.push_back(chosen[i]);
  return left;
}

void add_samples_near(const MappedMesh& mapped, const Scan& carried, const std::vector<int>& chosen,
                      std::vector<Sample>& samples) {
  const Scan& mesh = mapped.mesh;
  const TriangleTree tree(mesh);
  const std::size_t first = samples.size();
  samples.resize(first + chosen.size());
  parallel_for(chosen.size(), [&](std::size_t k) {
    thread_local std::vector<TriangleTree::Hit> hits;
    const Vec3& point = carried.points[chosen[k]];
    tree.find_nearest(point, 0, hits);
    if (!carried.normals.empty()) {
      // Inside a thin wall, the point's normal tells which side it is from.
      tree.find_nearest(point, 2 * hits[0].distance, hits);
      std::swap(hits[0], *std::max_element(hits.begin(), hits.end(), [&](const auto& a, const auto& b) {
                  const auto agrees = [&](int t) {
                    return area_vector(mesh, mesh.triangles[t]).dot(carried.normals[chosen[k]]) > 0;
                  };
                  return agrees(a.triangle) < agrees(b.triangle);
                }));
    }
    const Triangle& triangle = mesh.triangles[hits[0].triangle];
    samples[first + k] = {.point = point, .home = place_in_triangle(mapped, triangle, hits[0].weights)};
  });
}

}  // namespace

std::vector<Sample> sample_body(const Body& body, const MappedMesh& mapped, const std::vector<double>& spacings) {
  if (body.carried.points.empty()) return sample_mesh(mapped, body.scan.points.size(), spacings);
  std::vector<Sample> samples = sample_mesh(mapped, 0, spacings);
  if (const std::vector<int> left = measure_vertices(body, samples); !left.empty())
    add_samples_near(mapped, body.carried, left, samples);
  weigh_auxiliary_samples(samples);
  return samples;
}

}  // namespace nurbify
