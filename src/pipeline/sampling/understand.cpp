#include "pipeline/sampling/understand.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "clean/voxels/smooth_voxels.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/triangle_tree.h"
#include "pipeline/centred_options.h"
#include "pipeline/check_options.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

// In voxels. The smooth shape is known to about half of this, so a closer fit would follow what is left of the steps.
constexpr double voxel_fit_tolerance = 0.16;

// Of some of the vertices. Those between two cubes, deep inside, say nothing about the steps.
std::vector<double> heights_of_steps(const Scan& steps, const Scan& smooth, double voxel_diagonal) {
  const TriangleTree tree(smooth);
  const std::vector<int> probes = random_subset(steps.points.size(), 50000);
  std::vector<double> heights(probes.size());
  parallel_for(probes.size(), [&](std::size_t i) {
    thread_local std::vector<TriangleTree::Hit> hits;
    tree.find_nearest(steps.points[probes[i]], 0, hits);
    heights[i] = hits[0].distance;
  });
  std::erase_if(heights, [&](double height) { return height > voxel_diagonal; });
  return heights;
}

void understand_voxels(bool has_tolerance, Survey& survey, const Progress& progress, Understanding& result) {
  const std::optional<VoxelGrid> grid = find_voxel_grid(result.scan);
  std::optional<Scan> smooth = grid ? smooth_voxels(*grid, progress) : std::nullopt;
  if (!smooth) return;
  Vec3 steps = grid->steps();
  std::sort(steps.begin(), steps.end());
  const std::vector<double> heights = heights_of_steps(result.scan, *smooth, steps.norm());
  const double height = quantile(heights, 1 - result.options.outliers_pct / 200);
  const double closest = std::max(voxel_fit_tolerance * std::cbrt(steps.prod()), resolved_detail(1));
  const std::string voxels = fmt::format("voxels of {:.3g}", fmt::join(Vec3(survey.size * steps), " x "));
  if (has_tolerance && result.tolerance < height + closest / 2) {
    result.recognised.push_back(fmt::format("{}, but the tolerance asks for their steps; from {:.2g} they are smoothed",
                                            voxels, 1.05 * survey.size * (height + closest / 2)));
    return;
  }
  result.recognised.push_back(voxels + ": their steps are taken as noise, and the smooth shape is fitted");
  if (!has_tolerance) result.tolerance = height + closest;
  result.noise = 0;
  for (const double one : heights) result.noise += square(one) / static_cast<double>(heights.size());
  result.noise = std::sqrt(result.noise);
  result.scan = std::move(*smooth);
  result.options.tolerance = Length{result.tolerance - height};
  if (!result.options.creases.angle) result.options.creases.find = false;  // the smooth shape has no edges
  survey.noise.sigma = 0;
}

void understand_cloud(bool has_tolerance, Survey& survey, Understanding& result) {
  const FitOptions& options = result.options;
  if (allows_part(options) && (options.shape == Shape::automatic || options.shape == Shape::loft))
    survey.sections = find_sections(pick(result.scan.points, survey.inliers));
  if (options.shape == Shape::loft && !survey.sections)
    throw InputError("the points are not 2 to 32 dense sections that follow each other; leave --shape to auto");
  if (survey.sections) survey.wall.reset();
  if (options.shape == Shape::wall && !survey.wall)
    throw InputError("the points do not show the two sides of a wall a few spacings thick; leave --shape to auto");
  // One sheet down the middle is within such a tolerance of both sides.
  if (survey.wall && options.shape != Shape::wall && has_tolerance && 2 * result.tolerance > survey.wall->thickness)
    survey.wall.reset();
  if (!survey.sections && !survey.wall) return;

  result.noise = survey.noise.sigma = survey.sections ? survey.sections->noise : survey.wall->noise;
  if (!has_tolerance) result.options.tolerance = Length{result.tolerance = resolved_detail(1, result.noise)};
  result.recognised.push_back(
      survey.sections
          ? fmt::format("{} {} sections", survey.sections->curves.size(), survey.sections->closed ? "closed" : "open")
          : fmt::format("both sides of a thin wall, about {:.2g} thick", survey.size * survey.wall->thickness));
}

}  // namespace

Understanding understand(const Scan& scan, const FitOptions& options, Survey& survey, const Progress& progress) {
  Understanding result{in_centred_frame(scan, survey), in_centred_frame(options, survey, diagonal(scan))};
  result.tolerance = result.options.tolerance->value;
  result.noise = survey.noise.sigma;
  if (survey.touching_bodies)
    result.recognised.emplace_back("bodies that lie close together: the noise is that of each one alone");
  if (scan.triangles.empty()) {
    if (asks_for_one_surface(options))
      survey.wall.reset();
    else
      understand_cloud(options.tolerance.has_value(), survey, result);
  } else if (options.shape == Shape::loft || options.shape == Shape::wall) {
    throw InputError("--shape loft and --shape wall are for bare points, and the scan is a mesh");
  } else if (options.shape != Shape::part) {
    understand_voxels(options.tolerance.has_value(), survey, progress, result);
  }
  return result;
}

}  // namespace nurbify
