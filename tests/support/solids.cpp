// A random solid starts as a plate of blocks with one block left out for each handle. Its surface is rounded by
// smoothing, and bent by shears, which cannot make it cross itself.
#include "support/solids.h"

#include <array>
#include <map>
#include <random>
#include <set>

#include "mesh/mesh.h"

namespace nurbify::shapes {
namespace {

using Cell = std::array<int, 3>;

constexpr int plate_blocks = 23;  // room for five rings in a row, either way from the middle
constexpr double block_side = 15, wanted_triangles = 6000;

double uniform(std::mt19937& random) { return static_cast<double>(random()) / std::mt19937::max(); }

std::set<Cell> random_plate(int genus, std::mt19937& random) {
  const Cell middle{plate_blocks / 2, plate_blocks / 2, 0};
  std::set<Cell> blocks, holes;
  if (genus == 0) {
    const int length = 2 + static_cast<int>(random() % 2);
    for (int i = 0; i < 4 * length; ++i) blocks.insert({i / 4, i % 2, i / 2 % 2});
    return blocks;
  }
  for (Cell at = middle; holes.size() < genus;) {
    holes.insert(at);
    const unsigned way = random();
    at[way % 2] += way & 2 ? 2 : -2;
  }
  for (const auto& [x, y, z] : holes)
    for (int i = 0; i < 9; ++i)
      if (i != 4) blocks.insert({x + i % 3 - 1, y + i / 3 - 1, z});
  return blocks;
}

void smooth(Scan& mesh, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    std::vector<Vec3> sums = mesh.points;
    std::vector<double> counts(sums.size(), 1);
    for (int h = 0; h < 3 * mesh.triangles.size(); ++h) {
      if (h % 3 == 2) continue;  // the diagonal of a square
      sums[tail(mesh, h)] += mesh.points[head(mesh, h)];
      ++counts[tail(mesh, h)];
    }
    for (int v = 0; v < sums.size(); ++v) mesh.points[v] = sums[v] / counts[v];
  }
}

Scan surface_of(const std::set<Cell>& cubes) {
  Scan mesh;
  std::map<Cell, int> vertices;
  const auto vertex = [&](const Cell& at) {
    const auto [entry, added] = vertices.emplace(at, static_cast<int>(mesh.points.size()));
    if (added) mesh.points.emplace_back(at[0], at[1], at[2]);
    return entry->second;
  };
  for (const Cell& cube : cubes) {
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2, far = face % 2;
      Cell beyond = cube;
      beyond[axis] += 2 * far - 1;
      if (cubes.contains(beyond)) continue;
      std::array<int, 4> corners{};
      for (int k = 0; k < 4; ++k) {
        Cell at = cube;
        at[axis] += far;
        at[(axis + 2 - far) % 3] += k == 1 || k == 2;
        at[(axis + 1 + far) % 3] += k >= 2;
        corners[k] = vertex(at);
      }
      mesh.triangles.push_back({corners[0], corners[1], corners[2]});
      mesh.triangles.push_back({corners[2], corners[3], corners[0]});
    }
  }
  return mesh;
}

}  // namespace

Scan voxel_surface(int cells, const std::function<bool(int x, int y, int z)>& inside) {
  std::set<Cell> cubes;
  for (int x = 0; x < cells; ++x)
    for (int y = 0; y < cells; ++y)
      for (int z = 0; z < cells; ++z)
        if (inside(x, y, z)) cubes.insert({x, y, z});
  return surface_of(cubes);
}

Scan random_solid(int genus, unsigned seed) {
  std::mt19937 random(seed);
  const std::set<Cell> blocks = random_plate(genus, random);
  const int split = static_cast<int>(std::lround(std::sqrt(wanted_triangles / surface_of(blocks).triangles.size())));
  std::set<Cell> cubes;
  for (const auto& [x, y, z] : blocks)
    for (int i = 0; i < split * split * split; ++i)
      cubes.insert({x * split + i % split, y * split + i / split % split, z * split + i / (split * split)});
  Scan mesh = surface_of(cubes);
  smooth(mesh, (genus == 0 ? 3 : 1) * split * split / 2);

  const Vec3 centre = bounding_box(mesh.points).center();
  for (Vec3& point : mesh.points) point = (point - centre) * block_side / split;
  for (int shear = 0; shear < 6; ++shear) {
    const int moved = shear % 3, along = (moved + 1 + shear / 3) % 3;
    const double height = 0.35 * block_side * uniform(random), phase = 2 * pi * uniform(random);
    for (Vec3& point : mesh.points) point[moved] += height * std::sin(point[along] / block_side + phase);
  }
  return mesh;
}

}  // namespace nurbify::shapes
