// The surface is the zero set of a function f on the two layers of voxels to each side of the faces. It minimises
//
//     sum over faces of (f halfway)^2 + slope_weight (rise of f - mean_rise)^2  +  stiffness |third differences of f|^2
//
// with each voxel keeping its sign. The signs are Lempitsky's constraint ("Surface extraction from binary volumes with
// higher-order smoothness", 2010). His second differences shrink a ball or a rod until those stop them; third ones
// cost no quadric anything. It is solved by accelerated projected gradients.
#include "clean/voxels/smoothest_function.h"

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr float stiffness = 2, slope_weight = 0.5F;
constexpr float mean_rise = 0.7F;   // of a distance across a face, over all directions of the surface
constexpr float thin_depth = 0.4F;  // of the centre of a strut or a wall that is one voxel thick, which would vanish
constexpr int descent_steps = 300;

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

}  // namespace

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

}  // namespace nurbify
