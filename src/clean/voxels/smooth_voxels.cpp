// The surface is the zero set of a function f on the two layers of voxels to each side of the faces. It minimises
//
//     sum over faces of (f halfway)^2 + slope_weight (rise of f - mean_rise)^2  +  stiffness |third differences of f|^2
//
// with each voxel keeping its sign. The signs are Lempitsky's constraint ("Surface extraction from binary volumes with
// higher-order smoothness", 2010). His second differences shrink a ball or a rod until those stop them; third ones
// cost no quadric anything. It is solved by accelerated projected gradients, and meshed by Nielson's dual marching
// cubes.
#include "clean/smooth_voxels.h"

#include <map>

#include <unordered_map>

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

using Index3 = Eigen::Vector3i;

constexpr float stiffness = 2, slope_weight = 0.5F;
constexpr float mean_rise = 0.7F;   // of a distance across a face, over all directions of the surface
constexpr float thin_depth = 0.4F;  // of the centre of a strut or a wall that is one voxel thick, which would vanish
constexpr int descent_steps = 300;

// The voxels beside the faces, and then their neighbours. A last one stands for all others.
class VoxelBand {
 public:
  struct Voxel {
    Index3 at;
    float side;  // -1 inside, 1 outside
    std::array<int, 3> up{}, down{};
    std::array<int, 3> face_above{-1, -1, -1};
  };

  explicit VoxelBand(const std::vector<VoxelFace>& faces) {
    for (int face = 0; face < faces.size(); ++face) {
      const auto& [low, axis, low_is_inside] = faces[face];
      const float side = low_is_inside ? -1 : 1;
      const int below = add(low, side), above = add(low + Index3::Unit(axis), -side);
      conflicts += voxels[below].side != side || voxels[above].side == side;
      voxels[below].face_above[axis] = face;
    }
    beside_faces = static_cast<int>(voxels.size());
    for (int i = 0; i < beside_faces; ++i)
      for (int k = 0; k < 6; ++k) add(voxels[i].at + (k % 2 * 2 - 1) * Index3::Unit(k / 2), voxels[i].side);
    size = static_cast<int>(voxels.size());
    voxels.push_back({Index3::Zero(), 0});
    parallel_for(size, [&](std::size_t i) {
      for (int axis = 0; axis < 3; ++axis) {
        voxels[i].up[axis] = find(voxels[i].at + Index3::Unit(axis));
        voxels[i].down[axis] = find(voxels[i].at - Index3::Unit(axis));
      }
    });
  }

  int find(const Index3& at) const {
    const auto found = numbers_.find(voxel_key(at));
    return found == numbers_.end() ? size : found->second;
  }

  /// Between two neighbouring voxels, or -1.
  int face_between(const Index3& a, const Index3& b) const {
    int axis = 0;
    (a - b).cwiseAbs().maxCoeff(&axis);
    return voxels[find(a.cwiseMin(b))].face_above[axis];
  }

  /// Whether it belongs to a strut, a wall or a gap that is one voxel thick, and is not just a ridge on something
  /// larger.
  bool is_thin(const Voxel& voxel) const {
    for (int axis = 0; axis < 3; ++axis)
      for (const int next : {voxel.up[axis], voxel.down[axis]})
        if (voxels[next].side == voxel.side && !is_one_thick(voxels[next])) return false;
    return is_one_thick(voxel);
  }

  std::vector<Voxel> voxels;
  int beside_faces = 0, size = 0, conflicts = 0;

 private:
  bool is_one_thick(const Voxel& voxel) const {
    for (int axis = 0; axis < 3; ++axis)
      if (voxel.face_above[axis] >= 0 && voxels[voxel.down[axis]].face_above[axis] >= 0) return true;
    return false;
  }

  int add(const Index3& at, float side) {
    const auto [entry, is_new] = numbers_.try_emplace(voxel_key(at), voxels.size());
    if (is_new) voxels.push_back({at, side});
    return entry->second;
  }

  std::unordered_map<std::int64_t, int> numbers_;
};

// Each difference is that of an earlier one along an axis, which makes all ten of the third order in 19 steps.
struct DifferenceStep {
  int of, axis;
  float count = 0;  // for the third order: in how many orders its axes can be taken
};
constexpr std::array<DifferenceStep, 20> difference_steps{
    {{},        {0, 0},    {0, 1},    {0, 2},    {1, 0},    {1, 1},    {1, 2},    {2, 1},    {2, 2},    {3, 2},
     {4, 0, 1}, {4, 1, 3}, {4, 2, 3}, {5, 1, 3}, {5, 2, 6}, {6, 2, 3}, {7, 1, 1}, {7, 2, 3}, {8, 2, 3}, {9, 2, 1}}};
constexpr std::array first_of_order{0, 1, 4, 10, 20};

// The product of a function on the band with D'D, for the third differences D that lie wholly in the band.
class ThirdDifferences {
 public:
  explicit ThirdDifferences(const VoxelBand& band) : band_(band), known_(band.size + 1, 1), values_(band.size + 1) {
    known_.back() = 0;
    for (int step = 1; step < difference_steps.size(); ++step)
      for (int i = 0; i < band.size; ++i)
        known_[i] |=
            ((known_[i] & known_[band.voxels[i].up[difference_steps[step].axis]]) >> difference_steps[step].of & 1)
            << step;
  }

  /// With a `sign` of 1 in place of -1, all entries of D count as positive.
  void multiply(const std::vector<float>& f, std::vector<float>& product, float sign = -1) {
    for (int i = 0; i < band_.size; ++i) values_[i][0] = f[i];
    differentiate<1>(sign);
    differentiate<2>(sign);
    differentiate<3>(sign);
    sum_back<3>(sign);
    sum_back<2>(sign);
    sum_back<1>(sign);
    for (int i = 0; i < band_.size; ++i) product[i] = values_[i][0];
  }

 private:
  template <int order>
  void differentiate(float sign) {
    constexpr int first = first_of_order[order], end = first_of_order[order + 1];
    const auto at_voxel = [&](std::size_t i) {
#pragma GCC unroll 10
      for (int step = first; step < end; ++step) {
        const auto [of, axis, count] = difference_steps[step];
        const float weight = order < 3 ? 1 : count * static_cast<float>(known_[i] >> step & 1);
        values_[i][step] = weight * (values_[band_.voxels[i].up[axis]][of] + sign * values_[i][of]);
      }
    };
    parallel_for(band_.size, at_voxel, 1 << 14);
  }

  template <int order>
  void sum_back(float sign) {
    constexpr int first = first_of_order[order], end = first_of_order[order + 1];
    const auto at_voxel = [&](std::size_t i) {
      for (int of = first_of_order[order - 1]; of < first; ++of) values_[i][of] = 0;
#pragma GCC unroll 10
      for (int step = first; step < end; ++step) {
        const auto [of, axis, count] = difference_steps[step];
        values_[i][of] += values_[band_.voxels[i].down[axis]][step] + sign * values_[i][step];
      }
    };
    parallel_for(band_.size, at_voxel, 1 << 14);
  }

  const VoxelBand& band_;
  std::vector<unsigned> known_;  // a bit for each difference
  std::vector<std::array<float, difference_steps.size()>> values_;
};

std::vector<float> smoothest_function(const VoxelBand& band, const Progress& progress) {
  std::vector<std::pair<int, int>> faces;  // the voxels inside and outside
  std::vector<float> f(band.size), least_depths(band.size, -HUGE_VALF), gradient(band.size), curvatures(band.size);
  for (int i = 0; i < band.size; ++i) {
    const VoxelBand::Voxel& voxel = band.voxels[i];
    f[i] = voxel.side * mean_rise * (i < band.beside_faces ? 0.5F : 1.5F);
    if (i < band.beside_faces) least_depths[i] = band.is_thin(voxel) ? thin_depth : 0.01F;
    for (int axis = 0; axis < 3; ++axis)
      if (voxel.face_above[axis] >= 0)
        faces.push_back(voxel.side < 0 ? std::pair(i, voxel.up[axis]) : std::pair(voxel.up[axis], i));
  }
  // The absolute row sums of the energy's matrix bound it, and so give each voxel a step that is safe.
  ThirdDifferences differences(band);
  differences.multiply(std::vector(band.size, stiffness), curvatures, 1);
  for (const auto& [inner, outer] : faces)
    for (const int i : {inner, outer}) curvatures[i] += 0.5F + 2 * slope_weight;

  std::vector<float> ahead = f;
  for (int step = 0; step < descent_steps; ++step) {
    if (step % 10 == 0) progress.report("smoothing the voxels");
    differences.multiply(ahead, gradient);
    for (float& entry : gradient) entry *= stiffness;
    for (const auto& [inner, outer] : faces) {
      const float level = (ahead[inner] + ahead[outer]) / 4;
      const float slope = slope_weight * (ahead[outer] - ahead[inner] - mean_rise);
      gradient[inner] += level - slope;
      gradient[outer] += level + slope;
    }
    const float momentum = static_cast<float>(step) / static_cast<float>(step + 3);
    for (int i = 0; i < band.size; ++i) {
      const float side = band.voxels[i].side;
      const float next = side * std::max(least_depths[i], side * (ahead[i] - gradient[i] / (curvatures[i] + 1e-6F)));
      ahead[i] = next + momentum * (next - f[i]);
      f[i] = next;
    }
  }
  return f;
}

// Corner k of a face lies in the block of eight voxels with this lowest one. They run anticlockwise round the axis.
Index3 block_at_corner(const VoxelFace& face, int k) {
  return face.low - (k == 0 || k == 3) * Index3::Unit((face.axis + 1) % 3) -
         (k < 2) * Index3::Unit((face.axis + 2) % 3);
}

struct NextFace {
  int face;
  bool is_across_neck;  // two inner voxels share only this edge
};

// The face past corners k and k + 1. Where all four sides of a square of voxels are faces, those round an outer voxel
// go together, so that the inner ones stay joined.
NextFace next_face(const VoxelFace& face, int k, const VoxelBand& band) {
  const auto& [low, axis, low_is_inside] = face;
  const Index3 inner = low + !low_is_inside * Index3::Unit(axis), outer = low + low_is_inside * Index3::Unit(axis);
  const Index3 aside = (k == 0 || k == 3 ? -1 : 1) * Index3::Unit((axis + 2 - k % 2) % 3);
  const int concave = band.face_between(outer, outer + aside), convex = band.face_between(inner, inner + aside);
  if (concave >= 0) return {concave, convex >= 0};
  const int flat = band.face_between(inner + aside, outer + aside);
  return {flat >= 0 ? flat : convex, false};
}

DisjointSets::Labels shared_corners(const std::vector<VoxelFace>& faces, const VoxelBand& band) {
  DisjointSets corners(4 * static_cast<int>(faces.size()));
  for (int face = 0; face < faces.size(); ++face) {
    for (int k = 0; k < 4; ++k) {
      const int next = next_face(faces[face], k, band).face;
      for (const int own : {k, (k + 1) % 4})
        for (int other = 0; other < 4 && next >= 0; ++other)
          if (block_at_corner(faces[face], own) == block_at_corner(faces[next], other))
            corners.join(4 * face + own, 4 * next + other);
    }
  }
  return corners.labels();
}

struct ZeroCrossing {
  Vec3 point, normal;
};

ZeroCrossing zero_crossing(const VoxelFace& face, const VoxelBand& band, const std::vector<float>& f) {
  const auto gradient = [&](int i) {
    const VoxelBand::Voxel& voxel = band.voxels[i];
    return Vec3(f[voxel.up[0]] - f[voxel.down[0]], f[voxel.up[1]] - f[voxel.down[1]],
                f[voxel.up[2]] - f[voxel.down[2]]);
  };
  const int low = band.find(face.low), high = band.voxels[low].up[face.axis];
  const double share = std::abs(f[low]) / (std::abs(f[low]) + std::abs(f[high]));
  return {face.low.cast<double>() + share * Vec3::Unit(face.axis),
          ((1 - share) * gradient(low) + share * gradient(high)).normalized()};
}

// A mean of points lies under the surface by as much as their tangent planes pass over it, so it is lifted halfway.
std::vector<Vec3> corner_points(const std::vector<ZeroCrossing>& crossings, const DisjointSets::Labels& corners) {
  std::vector<Vec3> means(corners.count, Vec3::Zero());
  std::vector<double> counts(corners.count);
  for (std::size_t k = 0; k < corners.of_item.size(); ++k) {
    const int corner = corners.of_item[k];
    means[corner] += (crossings[k / 4].point - means[corner]) / ++counts[corner];
  }
  std::vector<Vec3> points = means;
  for (std::size_t k = 0; k < corners.of_item.size(); ++k) {
    const int corner = corners.of_item[k];
    const auto& [point, normal] = crossings[k / 4];
    points[corner] += (point - means[corner]).dot(normal) / (2 * counts[corner]) * normal;
  }
  return points;
}

// A quad is split along its shorter diagonal, and anything else round its middle.
void add_polygon(const std::vector<int>& polygon, const Vec3& middle, Scan& mesh) {
  if (polygon.size() == 4) {
    const auto length = [&](int k) { return (mesh.points[polygon[k]] - mesh.points[polygon[k + 2]]).norm(); };
    const int first = length(1) < length(0);
    for (const int k : {first, first + 2})
      mesh.triangles.push_back({polygon[k], polygon[(k + 1) % 4], polygon[(k + 2) % 4]});
    return;
  }
  for (std::size_t k = 0; k < polygon.size(); ++k)
    mesh.triangles.push_back({polygon[k], polygon[(k + 1) % polygon.size()], static_cast<int>(mesh.points.size())});
  mesh.points.push_back(middle);
}

}  // namespace

std::optional<Scan> smooth_voxels(const VoxelGrid& grid, const Progress& progress) {
  constexpr double most_conflicts = 0.01;
  const VoxelBand band(grid.faces);
  if (band.conflicts > most_conflicts * static_cast<double>(grid.faces.size())) return std::nullopt;
  const std::vector<float> f = smoothest_function(band, progress);
  std::vector<ZeroCrossing> crossings(grid.faces.size());
  parallel_for(crossings.size(), [&](std::size_t i) { crossings[i] = zero_crossing(grid.faces[i], band, f); });
  const DisjointSets::Labels corners = shared_corners(grid.faces, band);

  Scan mesh{corner_points(crossings, corners)};
  std::map<std::pair<int, int>, int> necks;  // each side of one gets a vertex, or four triangles would share an edge
  for (int face = 0; face < grid.faces.size(); ++face) {
    std::vector<int> polygon;
    for (int k = 0; k < 4; ++k) {
      polygon.push_back(corners.of_item[4 * face + k]);
      const auto [next, is_across_neck] = next_face(grid.faces[face], k, band);
      if (!is_across_neck) continue;
      const auto [neck, is_new] = necks.try_emplace({std::min(face, next), std::max(face, next)}, mesh.points.size());
      if (is_new) mesh.points.emplace_back((crossings[face].point + crossings[next].point) / 2);
      polygon.push_back(neck->second);
    }
    if (!grid.faces[face].low_is_inside) std::ranges::reverse(polygon);
    add_polygon(polygon, crossings[face].point, mesh);
  }
  for (Vec3& point : mesh.points) point = grid.to_space * point;
  return mesh;
}

}  // namespace nurbify
