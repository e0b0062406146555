#include "pipeline/symmetric_bodies.h"

#include "brep/turn_over.h"
#include "clean/bodies.h"
#include "core/parallel.h"
#include "core/random.h"
#include "mesh/topology.h"
#include "symmetry/mesh_halves.h"

namespace nurbify {
namespace {

constexpr double snapping_tolerances = 3;
constexpr double negligible_gap = 0.003;  // of the points
constexpr double twin_spacings = 0.5;

void append_point(const Scan& from, std::size_t i, Scan& to) {
  to.points.push_back(from.points[i]);
  if (!from.normals.empty()) to.normals.push_back(from.normals[i]);
}

void reflect_point(const MirrorPlane& plane, std::size_t i, Scan& scan) {
  scan.points[i] = reflected(plane, scan.points[i]);
  if (!scan.normals.empty()) scan.normals[i] = reflected({plane.normal}, scan.normals[i]);
}

// Of the points that do not lie in the plane.
Scan with_reflections(const Scan& points, const MirrorPlane& plane) {
  Scan both = points;
  for (std::size_t i = 0; i < points.points.size(); ++i) {
    if (lies_in(plane, points.points[i])) continue;
    append_point(points, i, both);
    reflect_point(plane, both.points.size() - 1, both);
  }
  return both;
}

// A point and an image that all but coincide become their mean, since twins would spoil every measure of the spacing.
Scan symmetric_cloud(Scan cloud, const MirrorPlane& plane) {
  const PointIndex index(cloud.points);
  std::vector<int> twins(cloud.points.size(), -1);
  parallel_for(twins.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(cloud.points[i], 2, found);
    const Neighbour twin = index.nearest(reflected(plane, cloud.points[i]));
    if (twin.squared_distance < square(twin_spacings) * found.back().squared_distance) twins[i] = twin.index;
  });
  Scan single;
  for (int i = 0; i < twins.size(); ++i) {
    const bool is_paired = twins[i] >= 0 && twins[twins[i]] == i;
    if (is_paired && twins[i] < i) continue;
    append_point(cloud, i, single);
    if (is_paired) single.points.back() = (cloud.points[i] + reflected(plane, cloud.points[twins[i]])) / 2;
  }
  return with_reflections(single, plane);
}

HalfEdgeMesh from_larger_half(const Bodies& bodies, const MirrorPlane& plane, double tolerance) {
  std::vector<HalfEdgeMesh> meshes;
  for (const Body& body : bodies.list) meshes.push_back(body.scan);
  const Scan whole = joined(meshes);
  double balance = 0;
  for (int t = 0; t < whole.triangles.size(); ++t)
    balance += std::copysign(area_vector(whole, whole.triangles[t]).norm(), height_over(plane, centre_of(whole, t)));
  const MirrorPlane side = balance < 0 ? MirrorPlane{-plane.normal, -plane.offset} : plane;
  const HalfEdgeMesh half = upper_half(whole, side, snapping_tolerances * tolerance);
  if (half.triangles.empty()) throw InputError("the scan lies in the plane that --symmetry gives");
  return with_image(half, plane);
}

// Of the points, the share that lie beyond the mesh's border.
double share_in_gaps(const HalfEdgeMesh& mesh, const std::vector<Vec3>& points, double tolerance) {
  std::vector<double> reach(mesh.points.size(), HUGE_VAL);
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] == on_border) reach[tail(mesh, h)] = edge_length(mesh, h) + 3 * tolerance;
  const PointIndex index(mesh.points);
  return parallel_sum(points.size(), 0.0,
                      [&](std::size_t i) {
                        const auto [vertex, squared_distance] = index.nearest(points[i]);
                        return squared_distance > square(reach[vertex]);
                      }) /
         static_cast<double>(points.size());
}

// Each point goes to the body with the nearest vertex, however much the halves differ.
std::vector<Body> bodies_carrying(const HalfEdgeMesh& mesh, const Scan& points, const MirrorPlane& plane) {
  std::vector<Body> list;
  std::vector<Vec3> vertices;
  std::vector<std::size_t> owners;
  for (HalfEdgeMesh& piece : connected_bodies(mesh)) {
    vertices.insert(vertices.end(), piece.points.begin(), piece.points.end());
    owners.resize(vertices.size(), list.size());
    list.push_back({std::move(piece)});
  }
  const PointIndex index(vertices);
  for (std::size_t i = 0; i < points.points.size(); ++i)
    append_point(points, i, list[list.size() > 1 ? owners[index.nearest(points.points[i]).index] : 0].carried);
  const auto reaches = [&](const Body& body, double side) {
    return std::ranges::any_of(body.scan.points, [&](const Vec3& point) {
      return !lies_in(plane, point) && side * height_over(plane, point) > 0;
    });
  };
  std::erase_if(list, [&](const Body& body) { return !reaches(body, 1); });
  for (Body& body : list) {
    body.has_image = !reaches(body, -1);
    if (!body.has_image) body.mirror = plane;
  }
  return list;
}

}  // namespace

Bodies symmetric_bodies(Bodies bodies, const MirrorPlane& plane, double tolerance) {
  if (!bodies.list[0].scan.triangles.empty()) {
    Scan vertices;
    for (const Body& body : bodies.list) {
      const Scan own{body.scan.points, {}, vertex_normals(body.scan)};
      for (std::size_t i = 0; i < own.points.size(); ++i) append_point(own, i, vertices);
    }
    const HalfEdgeMesh mesh = from_larger_half(bodies, plane, tolerance);
    if (is_closed(mesh) || share_in_gaps(mesh, vertices.points, tolerance) < negligible_gap) {
      bodies.list = bodies_carrying(mesh, with_reflections({vertices.points}, plane), plane);
      return bodies;
    }
    const std::vector<int> subset = random_subset(vertices.points.size(), max_samples);
    bodies.list = {Body{Scan{pick(vertices.points, subset), {}, pick(vertices.normals, subset)}}};
  }
  Body& cloud = bodies.list[0];
  cloud.scan = symmetric_cloud(cloud.scan, plane);
  cloud.mirror = plane;
  return bodies;
}

Bodies symmetric_meshes(Bodies bodies, const MirrorPlane& plane, double tolerance) {
  Scan points;
  for (const Body& body : bodies.list)
    for (std::size_t i = 0; i < body.carried.points.size(); ++i) append_point(body.carried, i, points);
  bodies.list = bodies_carrying(from_larger_half(bodies, plane, tolerance), points, plane);
  return bodies;
}

void keep_upper_half(Body& body, double tolerance) {
  // Filled holes may have left crumbs of the lower half above the plane.
  body.scan = connected_bodies(upper_half(body.scan, *body.mirror, snapping_tolerances * tolerance))[0];
  const Scan all = std::exchange(body.carried, {});
  for (std::size_t i = 0; i < all.points.size(); ++i)
    if (height_over(*body.mirror, all.points[i]) >= 0) append_point(all, i, body.carried);
}

Model mirror_image(Model model, const MirrorPlane& plane) {
  for (Face& face : model.faces)
    for (Vec3& point : face.surface.points) point = reflected(plane, point);
  turn_over(model);
  return model;
}

}  // namespace nurbify
