// Whatever meshed the volume, it left terraces: flat triangles across each axis, halfway between two layers of voxels.
// Their normals give the axes, and the commonest length of the edges along each axis gives its step. The guess is
// proved by running the grid's lines through the mesh, which must cut them all halfway between two voxels.
#include "scan/sampling/voxel_grid.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "core/random.h"
#include "core/sorting.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

constexpr double same_direction = 4e-3;  // in radians: coordinates may have only six digits
constexpr double least_terrace_share = 0.002;
constexpr double same_height = 0.03;  // of a step
constexpr int fewest_layers = 4, most_layers = 100000;
constexpr double farthest_from_halfway = 0.15;  // on average, in steps; surface nets round their corners that much

// A digitised surface has corners all over, about one to every second face. Drawn steps have them only at their ends.
constexpr double fewest_corners = 150, least_corners_per_face = 0.1;

// The directions that many triangles face exactly, the commonest first.
std::vector<Vec3> terrace_normals(const Scan& mesh) {
  constexpr std::size_t probes = 4000, most_directions = 1200, most_normals = 32;
  struct Direction {
    Vec3 first, sum;
  };
  std::vector<Direction> directions;
  double total = 0;
  for (const int t : random_subset(mesh.triangles.size(), probes)) {
    const Vec3 area = area_vector(mesh, mesh.triangles[t]), normal = area.normalized();
    if (area.isZero(0)) continue;
    auto same = std::ranges::find_if(directions, [&](const Direction& known) {
      return std::abs(known.first.dot(normal)) > 1 - square(same_direction) / 2;
    });
    if (same == directions.end()) same = directions.insert(same, {normal, Vec3::Zero()});
    if (directions.size() > most_directions) return {};
    same->sum += same->first.dot(normal) > 0 ? area : -area;
    total += area.norm();
  }
  sort_by(
      directions, [](const Direction& known) { return known.sum.norm(); }, Order::falling);
  std::vector<Vec3> normals;
  for (const Direction& direction : directions)
    if (direction.sum.norm() > least_terrace_share * total && normals.size() < most_normals)
      normals.push_back(direction.sum.normalized());
  return normals;
}

// The mean of the most values that lie within `width` of each other.
double mode_of(std::vector<double> values, double width) {
  std::ranges::sort(values);
  std::span<const double> most;
  for (std::size_t first = 0, end = 0; first < values.size(); ++first) {
    while (end < values.size() && values[end] <= values[first] + width) ++end;
    if (end - first > most.size()) most = std::span(values).subspan(first, end - first);
  }
  return std::accumulate(most.begin(), most.end(), 0.0) / static_cast<double>(most.size());
}

// The heights first + k step, at which the layers of voxels meet.
struct Comb {
  double first, step;
};

std::optional<Comb> comb_along(const Scan& mesh, const Vec3& axis) {
  const auto is_along = [&](const Vec3& way) { return way.cross(axis).norm() < same_direction * way.norm(); };
  const auto height_of = [&](int vertex) { return axis.dot(mesh.points[vertex] - mesh.points[0]); };
  std::vector<double> log_lengths, terraces;
  for (const int t : random_subset(mesh.triangles.size(), 200000)) {
    if (is_along(area_vector(mesh, mesh.triangles[t]))) terraces.push_back(height_of(mesh.triangles[t][0]));
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (is_along(edge_vector(mesh, h))) log_lengths.push_back(std::log(edge_length(mesh, h)));
  }
  if (log_lengths.empty() || terraces.empty()) return std::nullopt;
  Comb comb{0, std::exp(mode_of(std::move(log_lengths), same_height))};
  comb.first = mode_of(terraces, same_height * comb.step);
  std::ranges::sort(terraces, {}, [&](double height) { return std::abs(height - comb.first); });
  // Each farther terrace corrects the step, which would otherwise drift.
  for (const double height : terraces) {
    const double offset = height - comb.first, layers = std::round(offset / comb.step);
    if (layers != 0 && std::abs(offset - layers * comb.step) < same_height * comb.step) comb.step = offset / layers;
  }
  // Marching tetrahedra put vertices on the diagonals too, which halves the edges.
  std::set<long> teeth;
  for (const double height : terraces) teeth.insert(std::lround((height - comb.first) / comb.step));
  if (teeth.size() >= fewest_layers && std::ranges::all_of(teeth, [](long tooth) { return tooth % 2 == 0; }))
    comb.step *= 2;
  return comb;
}

std::optional<Eigen::Affine3d> grid_along(const Scan& mesh, const Eigen::Matrix3d& axes) {
  Eigen::Affine3d to_space = Eigen::Affine3d::Identity();
  Box3 box;
  for (const Vec3& point : mesh.points) box.extend(axes.transpose() * (point - mesh.points[0]));
  Vec3 origin;
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<Comb> comb = comb_along(mesh, axes.col(axis));
    if (!comb || box.sizes()[axis] > most_layers * comb->step) return std::nullopt;
    to_space.linear().col(axis) = comb->step * axes.col(axis);
    origin[axis] = comb->first - (std::ceil((comb->first - box.min()[axis]) / comb->step) + 0.5) * comb->step;
  }
  to_space.translation() = mesh.points[0] + axes * origin;
  return to_space;
}

struct CutLines {
  std::vector<VoxelFace> faces;
  double from_halfway = HUGE_VAL;  // along the worst axis: the levels of a drawing alone may fit a comb
};

// `mesh` is in the grid's coordinates. Where cubes were saved with all six faces, those between two of them cancel.
CutLines cut_lines(const Scan& mesh) {
  const Vec2 nudge(0.0137, 0.0291);  // so that no line goes through a vertex or along a diagonal
  std::map<std::pair<std::int64_t, int>, std::pair<Eigen::Vector3i, int>> cuts;
  Eigen::Array3d offsets = Eigen::Array3d::Zero(), counts = offsets;
  for (const Triangle& triangle : mesh.triangles) {
    for (int axis = 0; axis < 3; ++axis) {
      const int x = (axis + 1) % 3, y = (axis + 2) % 3;
      std::array<Vec2, 3> flat;
      Vec3 heights;
      for (int k = 0; k < 3; ++k) {
        flat[k] = Vec2(mesh.points[triangle[k]][x], mesh.points[triangle[k]][y]) - nudge;
        heights[k] = mesh.points[triangle[k]][axis];
      }
      const Box2 box = bounding_box(flat);
      Eigen::Vector3i low;
      for (low[x] = static_cast<int>(std::ceil(box.min().x())); low[x] <= box.max().x(); ++low[x]) {
        for (low[y] = static_cast<int>(std::ceil(box.min().y())); low[y] <= box.max().y(); ++low[y]) {
          const Vec2 line(low[x], low[y]), a = flat[0] - line, b = flat[1] - line, c = flat[2] - line;
          const Vec3 weights(cross(b, c), cross(c, a), cross(a, b));
          if (weights.minCoeff() <= 0 && weights.maxCoeff() >= 0) continue;
          const double height = weights.dot(heights) / weights.sum();
          low[axis] = static_cast<int>(std::floor(height));
          cuts.try_emplace({voxel_key(low), axis}, low, 0).first->second.second += weights.sum() > 0 ? 1 : -1;
          offsets[axis] += std::abs(height - low[axis] - 0.5);
          ++counts[axis];
        }
      }
    }
  }
  CutLines lines{{}, (counts > 0).all() ? (offsets / counts).maxCoeff() : HUGE_VAL};
  for (const auto& [line, cut] : cuts)
    if (cut.second != 0) lines.faces.push_back({cut.first, line.second, cut.second > 0});
  return lines;
}

// The blocks of eight voxels in which faces across all three axes meet.
double count_corners(const std::vector<VoxelFace>& faces) {
  std::vector<std::pair<std::int64_t, int>> blocks;
  for (const auto& [low, axis, low_is_inside] : faces)
    for (int k = 0; k < 4; ++k)
      blocks.emplace_back(voxel_key(low - k % 2 * Eigen::Vector3i::Unit((axis + 1) % 3) -
                                    k / 2 * Eigen::Vector3i::Unit((axis + 2) % 3)),
                          axis);
  std::ranges::sort(blocks);
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
  double corners = 0;
  for (std::size_t i = 2; i < blocks.size(); ++i) corners += blocks[i].first == blocks[i - 2].first;
  return corners;
}

// A profile that was extruded has only its two ends across one axis.
bool looks_digitised(const std::vector<VoxelFace>& faces) {
  std::array<std::set<int>, 3> layers;
  for (const VoxelFace& face : faces) layers[face.axis].insert(face.low[face.axis]);
  return std::ranges::all_of(layers, [](const std::set<int>& some) { return some.size() >= fewest_layers; }) &&
         count_corners(faces) >= std::max(fewest_corners, least_corners_per_face * static_cast<double>(faces.size()));
}

}  // namespace

std::optional<VoxelGrid> find_voxel_grid(const Scan& mesh) {
  if (static_cast<double>(mesh.points.size()) < fewest_corners) return std::nullopt;
  const std::vector<Vec3> normals = terrace_normals(mesh);
  VoxelGrid grid;
  double best = farthest_from_halfway;
  // Marching cubes also leaves terraces across the diagonals of the faces, which make false triples.
  for (std::size_t i = 0; i < normals.size(); ++i) {
    for (std::size_t j = i + 1; j < normals.size(); ++j) {
      const Vec3 third = normals[i].cross(normals[j]).normalized();
      const auto is_third = [&](const Vec3& normal) { return normal.cross(third).norm() < same_direction; };
      if (std::abs(normals[i].dot(normals[j])) > same_direction ||
          std::ranges::none_of(std::span(normals).subspan(j + 1), is_third))
        continue;
      Eigen::Matrix3d axes;
      axes << normals[i], third.cross(normals[i]), third;
      const std::optional<Eigen::Affine3d> to_space = grid_along(mesh, axes);
      if (!to_space) continue;
      Scan in_grid{mesh.points, mesh.triangles};
      const Eigen::Affine3d to_grid = to_space->inverse();
      for (Vec3& point : in_grid.points) point = to_grid * point;
      // Each corner takes a vertex, so this rules out a drawing on a fine grid before its lines are cut.
      if (least_corners_per_face * surface_area(in_grid) > static_cast<double>(mesh.points.size())) continue;
      if (CutLines lines = cut_lines(in_grid); lines.from_halfway < best) {
        best = lines.from_halfway;
        grid = {*to_space, std::move(lines.faces)};
      }
    }
  }
  if (!looks_digitised(grid.faces)) return std::nullopt;
  if (signed_volume(mesh) < 0)
    for (VoxelFace& face : grid.faces) face.low_is_inside = !face.low_is_inside;
  return grid;
}

}  // namespace nurbify
