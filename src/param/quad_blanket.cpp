// Piegl and Tiller (2001), section 3. A piece is flat if its control points are near the bilinear patch of its corners;
// the paper's mid-plane alone would pass a flat piece whose parameter lines curve. The grid in the maximum-area plane
// holds a quadrilateral for each cell, and a point walks from there to the one under it, so points are independent of
// each other and need no bins.
#include "param/quad_blanket.h"

#include <algorithm>

#include "brep/trim_loops.h"
#include "core/parallel.h"
#include "scan/neighbours.h"
#include "scan/principal_axes.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr double finest_share = 1.0 / 1024;
constexpr int max_steps = 24;

// The direction in which the piece should be halved, or -1 if it is flat.
int direction_to_split(const Surface& piece, double tolerance) {
  const int last_u = piece.u.count() - 1, last_v = piece.v.count() - 1;
  const auto share = [](const Knots& knots, int i) {
    return (greville(knots, i) - knots.start()) / (knots.end() - knots.start());
  };
  double off_bilinear = 0;
  Vec2 off_rulings = Vec2::Zero();
  for (int i = 0; i <= last_u; ++i) {
    const double u = share(piece.u, i);
    const auto ruled = [&](int j) -> Vec3 { return (1 - u) * piece.point(0, j) + u * piece.point(last_u, j); };
    for (int j = 0; j <= last_v; ++j) {
      const double v = share(piece.v, j);
      const Vec3& point = piece.point(i, j);
      off_bilinear = std::max(off_bilinear, (point - (1 - v) * ruled(0) - v * ruled(last_v)).norm());
      off_rulings = off_rulings.cwiseMax(
          Vec2((point - ruled(j)).norm(), (point - (1 - v) * piece.point(i, 0) - v * piece.point(i, last_v)).norm()));
    }
  }
  const Vec3 along_u = piece.point(last_u, 0) - piece.point(0, 0), along_v = piece.point(0, last_v) - piece.point(0, 0);
  const Vec3 twist = piece.point(last_u, last_v) - piece.point(0, last_v) - along_u;
  if (off_bilinear > tolerance) return off_rulings.y() > off_rulings.x();
  return twist.norm() / 4 > tolerance ? along_v.norm() > along_u.norm() : -1;
}

void decompose(const Surface& piece, double tolerance, const Vec2& finest, Breaks& lines) {
  const int direction = direction_to_split(piece, tolerance);
  const Box2 box = domain_of(piece);
  if (direction < 0 || box.sizes()[direction] <= finest[direction]) return;
  const double middle = box.center()[direction];
  lines[direction].push_back(middle);
  for (const int half : {0, 1}) {
    Box2 part = box;
    (half == 0 ? part.max() : part.min())[direction] = middle;
    decompose(change_basis(piece, restricted(piece.u, part.min().x(), part.max().x()),
                           restricted(piece.v, part.min().y(), part.max().y())),
              tolerance, finest, lines);
  }
}

}  // namespace

QuadBlanket::QuadBlanket(const Surface& surface, double tolerance)
    : lines_{{{surface.u.start(), surface.u.end()}, {surface.v.start(), surface.v.end()}}} {
  decompose(change_basis(surface, restricted(surface.u, surface.u.start(), surface.u.end()), surface.v), tolerance,
            finest_share * domain_of(surface).sizes(), lines_);
  for (std::vector<double>& line : lines_) {
    std::ranges::sort(line);
    line.erase(std::unique(line.begin(), line.end()), line.end());
  }
  for (const double u : lines_[0])
    for (const double v : lines_[1]) vertices_.push_back(evaluate(surface, {u, v}));

  std::vector<Vec3> areas;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (int i = 0; i + 1 < lines_[0].size(); ++i) {
    for (int j = 0; j < columns(); ++j) {
      const Vec3 &a = vertex(i, j), &b = vertex(i + 1, j), &c = vertex(i + 1, j + 1), &d = vertex(i, j + 1);
      Eigen::Matrix<double, 3, 2> half_sides;
      half_sides << (b + c - a - d) / 4, (c + d - a - b) / 4;
      const Eigen::Matrix2d metric = half_sides.transpose() * half_sides;
      Quad quad{(a + b + c + d) / 4,
                (metric + (1e-12 * metric.trace() + 1e-100) * Eigen::Matrix2d::Identity()).inverse() *
                    half_sides.transpose()};
      quad.twist = quad.to_plane * (a + c - b - d) / 4;
      quads_.push_back(quad);
      areas.push_back(half_sides.col(0).cross(half_sides.col(1)));
      moments += areas.back() * areas.back().normalized().transpose();
    }
  }
  normal_ = principal_axes(moments).axes.col(2);
  if (areas[0].dot(normal_) < 0) normal_ = -normal_;
  if (std::ranges::all_of(areas, [&](const Vec3& area) { return area.dot(normal_) > 0.25 * area.norm(); })) {
    index_plane();
    return;
  }
  std::vector<TriangleTree::Corners> triangles;
  for (int quad = 0; quad < quads_.size(); ++quad) {
    const int i = quad / columns(), j = quad % columns();
    triangles.push_back({vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)});
    triangles.push_back({vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)});
  }
  tree_.emplace(triangles);
}

void QuadBlanket::index_plane() {
  Eigen::Matrix3d frame;
  frame << normal_.unitOrthogonal().transpose(), normal_.cross(normal_.unitOrthogonal()).transpose(), 0, 0, 0;
  Box3 box;
  for (const Vec3& vertex : vertices_) box.extend(frame * vertex);
  const double cell = std::sqrt(box.sizes().head<2>().prod() / static_cast<double>(4 * vertices_.size()));
  to_grid_ = Eigen::Scaling(1 / cell) * Eigen::Translation3d(-box.min()) * Eigen::Affine3d(frame);
  grid_size_ = (box.sizes().head<2>() / cell).cast<int>().array() + 1;

  std::vector<Vec3> centres;
  for (const Quad& quad : quads_) centres.emplace_back(to_grid_ * quad.centre);
  const PointIndex index(centres);
  for (int x = 0; x < grid_size_.x(); ++x)
    for (int y = 0; y < grid_size_.y(); ++y) quad_of_cell_.push_back(index.nearest({x + 0.5, y + 0.5, 0}).index);
}

int QuadBlanket::first_guess(const Vec3& point) const {
  if (tree_) {
    thread_local std::vector<TriangleTree::Hit> hits;
    tree_->find_nearest(point, 0, hits);
    return hits[0].triangle / 2;
  }
  const Vec2 place = (to_grid_ * point).head<2>().cwiseMax(0).cwiseMin(grid_size_.cast<double>() - Vec2::Ones());
  return quad_of_cell_[static_cast<int>(place.x()) * grid_size_.y() + static_cast<int>(place.y())];
}

Vec2 QuadBlanket::parameters(const Vec3& point) const {
  const int start = first_guess(point);
  Eigen::Vector2i index(start / columns(), start % columns());
  for (int steps = 0;; ++steps) {
    const Quad& quad = quads_[index.x() * columns() + index.y()];
    const Vec2 affine = quad.to_plane * (point - quad.centre);
    Vec2 local = affine;
    for (int round = 0; round < 3; ++round) local = affine - quad.twist * local.cwiseMax(-1).cwiseMin(1).prod();
    // Over a ridge each of two quadrilaterals points to the other, and the walk ends on their common side.
    Vec2 uv;
    Eigen::Vector2i next = index;
    for (const int direction : {0, 1}) {
      const std::vector<double>& line = lines_[direction];
      const double low = line[index[direction]], high = line[index[direction] + 1];
      const double reach = steps < max_steps / 2 ? 8 : 1.01,
                   wanted = std::lerp(low, high, (std::clamp(local[direction], -reach, reach) + 1) / 2);
      uv[direction] = std::clamp(wanted, low, high);
      if (wanted != uv[direction])
        next[direction] =
            static_cast<int>(std::upper_bound(line.begin() + 1, line.end() - 1, wanted) - line.begin() - 1);
    }
    if (next == index || steps == max_steps) return uv;
    index = next;
  }
}

std::vector<Vec2> QuadBlanket::parameters(std::span<const Vec3> points) const {
  std::vector<Vec2> uv(points.size());
  parallel_for(points.size(), [&](std::size_t i) { uv[i] = parameters(points[i]); });
  return uv;
}

std::vector<int> QuadBlanket::thin(std::span<const Vec3> points) const {
  const PointIndex index(points);
  std::vector<int> kept(vertices_.size());
  parallel_for(kept.size(), [&](std::size_t i) { kept[i] = index.nearest(vertices_[i]).index; });
  std::ranges::sort(kept);
  kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
  return kept;
}

}  // namespace nurbify
