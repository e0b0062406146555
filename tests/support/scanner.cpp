// The part is probed along the lines of a grid. Each cell that the surface passes through gets a vertex amid the hits
// on its edges, and each hit a quad (Gibson, "Constrained elastic surface nets", 1998).
#include "support/scanner.h"

#include <map>
#include <random>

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
  spoil(scan, vertex_normals(scan), box, scanner);
  return scan;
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
