#include "pipeline/single_face/fill_first.h"

#include "clean/holes/fill_holes.h"
#include "clean/mesh_cloud.h"
#include "param/mean_value.h"
#include "pipeline/single_face/choose_chart.h"
#include "scan/outline.h"

namespace nurbify {
namespace {

constexpr std::size_t most_vertices_round_holes = 20000;

void fill_inner_borders(HalfEdgeMesh& mesh, std::size_t outlines, Tally& tally, const Progress& progress) {
  const std::vector<Loop> borders = borders_by_length(mesh);
  if (borders.size() > outlines)
    fill_holes(mesh, {borders.begin() + static_cast<long>(outlines), borders.end()}, tally, progress);
}

}  // namespace

std::optional<FilledBody> fill_first(const Body& body, const Chart& chart, const Job& job) {
  const std::size_t outlines = chart.period > 0 ? 2 : 1;
  FilledBody filled{body};
  HalfEdgeMesh& scan = filled.body.scan;
  if (filled.body.carried.points.empty()) filled.body.carried.points = scan.points;
  if (!scan.triangles.empty()) {
    fill_inner_borders(scan, outlines, filled.cleaning, job.progress);
  } else {
    const std::vector<FlatRegion> regions =
        flat_regions(cover_points(chart.flat, chart.period), chart.flat, chart.period);
    if (regions.empty() || regions[0].size() <= outlines) return std::nullopt;
    Tally unreported;
    std::vector<HalfEdgeMesh> meshes = mesh_cloud(scan, job.noise, most_vertices_round_holes, unreported, job.progress);
    if (meshes.empty()) return std::nullopt;
    const long before = std::ssize(meshes[0].points);
    fill_inner_borders(meshes[0], outlines, filled.cleaning, job.progress);
    scan.points.insert(scan.points.end(), meshes[0].points.begin() + before, meshes[0].points.end());
    scan = Scan{std::move(scan.points)};
  }
  if (filled.cleaning.empty()) return std::nullopt;
  try {
    std::optional<Chart> its_chart = choose_chart(scan, job);
    if (!its_chart || (its_chart->period > 0) != (chart.period > 0)) return std::nullopt;
    filled.chart = std::move(*its_chart);
    return filled;
  } catch (const InputError&) {
    return std::nullopt;  // the projection that was asked for suits the scan, and only a fill overlaps in it
  }
}

}  // namespace nurbify
