// The part is probed along the lines of a grid. Each cell that the surface passes through gets a vertex amid the hits
// on its edges, and each hit a quad (Gibson, "Constrained elastic surface nets", 1998).
#include "support/scanner.h"

#include <map>
#include <random>
#include <unordered_map>

#include "mesh/mesh.h"

namespace nurbify {
namespace {

using GridNode = std::array<int, 3>;

struct GridHit {
  int exits = 0;  ///< less entries
  Vec3 point;
};

// By the node at which the edge along that axis starts; in units of the grid.
std::map<GridNode, GridHit> hits_along(int axis, const std::vector<Vec3>& points,
                                       const std::vector<Triangle>& triangles) {
  const int first = (axis + 1) % 3, second = (axis + 2) % 3;
  const auto flat = [&](int vertex) { return Vec2(points[vertex][first], points[vertex][second]); };
  std::map<GridNode, GridHit> hits;
  for (const auto& [a, b, c] : triangles) {
    const Box2 box = Box2(flat(a)).extend(flat(b)).extend(flat(c));
    const double area = cross(flat(b) - flat(a), flat(c) - flat(a));
    for (int i = static_cast<int>(std::ceil(box.min().x())); i <= box.max().x() && area != 0; ++i) {
      for (int j = static_cast<int>(std::ceil(box.min().y())); j <= box.max().y(); ++j) {
        const auto share = [&](int from, int to) {
          return cross(flat(from) - Vec2(i, j), flat(to) - Vec2(i, j)) / area;
        };
        const Vec3 shares(share(b, c), share(c, a), share(a, b));
        if (shares.minCoeff() <= 0) continue;
        const Vec3 point = shares[0] * points[a] + shares[1] * points[b] + shares[2] * points[c];
        GridNode node;
        std::tie(node[first], node[second], node[axis]) = std::tuple(i, j, static_cast<int>(std::floor(point[axis])));
        hits[node].exits += area > 0 ? 1 : -1;
        hits[node].point = point;
      }
    }
  }
  return hits;
}

// For each vertex, the ray that sees it most squarely, or zero. A depth map for each view tells what is hidden.
std::vector<Vec3> best_rays(const Scan& mesh, const std::vector<Vec3>& normals, double step, const Scanner& scanner) {
  const double most_oblique = std::cos(radians(70));
  std::vector<Vec3> rays(mesh.points.size(), Vec3::Zero());
  for (const Vec3& view : scanner.views) {
    const Vec3 x = view.unitOrthogonal(), y = view.cross(x);
    const auto pixel = [&](const Vec3& point) {
      return std::lround(point.dot(x) / step) * 100003 + std::lround(point.dot(y) / step);
    };
    std::unordered_map<long, double> nearest;
    for (int t = 0; t < mesh.triangles.size(); ++t) {
      const Vec3 centre = centre_of(mesh, t);
      double& height = nearest.try_emplace(pixel(centre), -HUGE_VAL).first->second;
      height = std::max(height, centre.dot(view));
    }
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const auto front = nearest.find(pixel(mesh.points[i]));
      if (normals[i].dot(view) > std::max(most_oblique, normals[i].dot(rays[i])) &&
          (front == nearest.end() || front->second < mesh.points[i].dot(view) + 5 * step))
        rays[i] = view;
    }
  }
  return rays;
}

void spoil(Scan& scan, const std::vector<Vec3>& normals, const Box3& box, const Scanner& scanner) {
  const double size = box.diagonal().norm();
  std::mt19937 random(scanner.seed);
  std::normal_distribution<double> noise;
  for (std::size_t i = 0; i < scan.points.size(); ++i) {
    Vec3& point = scan.points[i];
    point += scanner.noise * size * noise(random) * normals[i];
    point.z() += scanner.warp * size * square(2 * (point - box.center()).x() / box.sizes().x());
  }
}

}  // namespace

std::vector<Vec3> views_all_round() {
  std::vector<Vec3> views;
  for (const int x : {-1, 0, 1})
    for (const int y : {-1, 0, 1})
      for (const int z : {-1, 0, 1})
        if (const Vec3 view = Vec3(x, y, z).normalized(); !view.isZero(0)) views.push_back(view);
  return views;
}

Scan scanned(const Scan& part, const Scanner& scanner) {
  const Box3 box = bounding_box(part.points);
  const double step = scanner.spacing * box.diagonal().norm();
  // A scanner's grid has nothing to do with the part's axes.
  const Eigen::Affine3d to_part = Eigen::Translation3d(box.center() + step * Vec3(0.13, 0.29, 0.41)) *
                                  Eigen::AngleAxisd(0.7 + scanner.seed, Vec3(2, 3, 6) / 7) * Eigen::Scaling(step);
  const Eigen::Affine3d to_grid = to_part.inverse();
  std::vector<Vec3> points;
  for (const Vec3& point : part.points) points.emplace_back(to_grid * point);
  Scan scan;
  std::map<GridNode, int> vertex_of;
  std::vector<int> counts;
  for (int axis = 0; axis < 3; ++axis) {
    for (const auto& [node, hit] : hits_along(axis, points, part.triangles)) {
      if (hit.exits == 0) continue;
      std::vector<int> quad;
      for (const auto& [back, down] : {std::pair(1, 1), {0, 1}, {0, 0}, {1, 0}}) {
        GridNode cell = node;
        cell[(axis + 1) % 3] -= back;
        cell[(axis + 2) % 3] -= down;
        const int vertex = quad.emplace_back(vertex_of.try_emplace(cell, counts.size()).first->second);
        counts.resize(vertex_of.size());
        scan.points.resize(vertex_of.size(), Vec3::Zero());
        scan.points[vertex] += (to_part * hit.point - scan.points[vertex]) / ++counts[vertex];
      }
      if (hit.exits < 0) std::ranges::reverse(quad);
      scan.triangles.insert(scan.triangles.end(), {{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}});
    }
  }
  const std::vector<Vec3> normals = vertex_normals(scan);
  const std::vector<Vec3> rays = scanner.views.empty() ? normals : best_rays(scan, normals, step, scanner);
  spoil(scan, rays, box, scanner);
  if (scanner.views.empty()) return scan;
  std::erase_if(scan.triangles, [&](const Triangle& triangle) {
    return std::ranges::any_of(triangle, [&](int vertex) { return rays[vertex].isZero(0); });
  });
  return split_bodies(scan)[0];
}

Scan sampled(const Scan& part, const Scanner& scanner) {
  const Box3 box = bounding_box(part.points);
  std::mt19937 random(scanner.seed);
  std::uniform_real_distribution<double> unit;
  Scan cloud;
  std::vector<Vec3> normals;
  for (const auto& [a, b, c] : part.triangles) {
    const Vec3 area = area_vector(part, {a, b, c});
    for (int i = static_cast<int>(area.norm() / square(scanner.spacing * box.diagonal().norm()) + unit(random)); i > 0;
         --i) {
      const double reach = std::sqrt(unit(random)), share = unit(random);
      cloud.points.emplace_back((1 - reach) * part.points[a] +
                                reach * ((1 - share) * part.points[b] + share * part.points[c]));
      normals.push_back(area.normalized());
    }
  }
  spoil(cloud, normals, box, scanner);
  return cloud;
}

}  // namespace nurbify
