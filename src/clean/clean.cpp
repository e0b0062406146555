#include "nurbify/clean.h"

#include <fmt/format.h>

#include "clean/bodies.h"
#include "clean/denoise.h"
#include "clean/holes/fill_holes.h"
#include "clean/mesh_cloud.h"
#include "clean/repair.h"
#include "clean/smooth_outlines.h"
#include "clean/surgery.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/words.h"
#include "mesh/topology.h"
#include "scan/check_scan.h"
#include "scan/piles.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

constexpr std::size_t most_mesh_vertices = 1000000, most_surveyed_points = 300000;

Noise noise_of(const std::vector<Vec3>& points) { return estimate_noise(points, PointIndex(points)); }

class Cleaner {
 public:
  Cleaner(const Scan& scan, const CleanOptions& options)
      : options_(options), progress_(options.progress), scan_(scan), size_(diagonal(scan)) {
    progress_.report("surveying the scan");
    noise_ = noise_of(scan.points);
    result_.noise = noise_.sigma;
    if (options.radius) radius_ = options.radius->resolve(size_);
    if (radius_ > size_ / 4) throw InputError("--radius is over a quarter of the scan's diagonal");
  }

  CleanResult run() {
    if (scan_.triangles.empty()) {
      clean_cloud();
    } else {
      clean_mesh();
    }
    result_.scan = std::move(scan_);
    result_.cleaning = tally_.sentences();
    return std::move(result_);
  }

 private:
  void clean_mesh() {
    if (options_.repair || options_.remove_outliers || options_.smooth_boundary || options_.fill_holes) repair();
    if (options_.denoise) remove_noise();
    finish_borders(scan_);
  }

  void clean_cloud() {
    if (options_.remove_outliers) {
      const std::size_t before = scan_.points.size();
      scan_ = without_outliers();
      tally_.add(Tally::outliers, before - scan_.points.size());
    }
    if (options_.denoise) remove_noise();
    if (!options_.mesh && !options_.smooth_boundary && !options_.fill_holes) return;

    if (options_.denoise) noise_ = noise_of(scan_.points);
    Tally unreported;
    std::vector<HalfEdgeMesh> bodies = mesh_cloud(options_.remove_outliers ? scan_ : without_outliers(), noise_,
                                                  most_mesh_vertices, options_.mesh ? tally_ : unreported, progress_);
    if (bodies.empty()) throw ModelError("the points form no surface");
    face_out_of_material(bodies);
    const Scan proxy = joined(bodies);
    HalfEdgeMesh finished = proxy;
    finish_borders(finished);
    if (options_.mesh) {
      scan_ = std::move(finished);
    } else {
      follow(proxy, finished);
    }
  }

  // Each point of the cloud moves as the nearest vertex has, and the new vertices join it.
  void follow(const Scan& before, const Scan& after) {
    const PointIndex index(before.points);
    parallel_for(scan_.points.size(), [&](std::size_t i) {
      const int vertex = index.nearest(scan_.points[i]).index;
      scan_.points[i] += after.points[vertex] - before.points[vertex];
    });
    const std::vector<Vec3> normals = vertex_normals(after);
    for (std::size_t i = before.points.size(); i < after.points.size(); ++i) {
      scan_.points.push_back(after.points[i]);
      if (!scan_.normals.empty()) scan_.normals.push_back(normals[i]);
    }
  }

  std::vector<char> stray_points(const Scan& scan) const {
    progress_.report("looking for outliers");
    return find_stray_points(scan.points, PointIndex(scan.points), noise_);
  }

  Scan without_outliers() const {
    const std::vector<char> strays = stray_points(scan_);
    std::vector<int> kept;
    for (int i = 0; i < strays.size(); ++i)
      if (!strays[i]) kept.push_back(i);
    return {pick(scan_.points, kept), {}, scan_.normals.empty() ? scan_.normals : pick(scan_.normals, kept)};
  }

  void repair() {
    progress_.report("repairing the mesh");
    repair_mesh(scan_, tally_);
    std::vector<HalfEdgeMesh> bodies = connected_bodies(scan_);
    if (bodies.empty()) throw InputError("the scan's triangles have no area");
    drop_fragments(bodies, tally_);
    std::size_t crossings = 0;
    for (HalfEdgeMesh& body : bodies) {
      if (options_.remove_outliers) {
        const std::vector<char> spikes = stray_points(body);
        const std::size_t count = std::ranges::count(spikes, true);
        if (count > 0 && cut_out(body, spikes)) tally_.add(Tally::outliers, count);
      }
      remove_small_handles(body, tiny_girth(resolved_detail(size_)), tally_, progress_);
      crossings += remove_small_crossings(body, tally_, progress_);
    }
    if (crossings > 0)
      result_.warnings.push_back(
          fmt::format("the mesh still passes through itself, at {} of triangles", counted(crossings, "pair")));
    if (tally_.empty()) return;
    face_out_of_material(bodies);
    scan_ = joined(bodies);
  }

  void remove_noise() {
    const std::vector<Vec3> before = scan_.points;
    result_.radius = denoise(scan_, noise_, radius_, progress_);
    for (std::size_t i = 0; i < before.size(); ++i) tally_.add(Tally::denoised_points, before[i] != scan_.points[i]);
    if (2 * tally_[Tally::denoised_points] < before.size() && radius_ > 0)
      result_.warnings.emplace_back("most points did not move; --radius may be too small to hold their neighbours");
  }

  // The mesh's vertices keep their places in the list.
  void finish_borders(HalfEdgeMesh& mesh) {
    if (options_.smooth_boundary) {
      progress_.report("smoothing outlines");
      smooth_outlines(mesh, radius_, options_.corners, tally_);
    }
    if (options_.fill_holes) fill_holes(mesh, sort_borders(mesh, Holes::fill).to_fill, tally_, progress_);
  }

  const CleanOptions& options_;
  const Progress progress_;
  HalfEdgeMesh scan_;
  double size_, radius_ = 0;
  Noise noise_;
  Tally tally_;
  CleanResult result_;
};

}  // namespace

void check_options(const CleanOptions& options) {
  if (options.radius && !(options.radius->value > 0 && std::isfinite(options.radius->value)))
    throw InputError("--radius must be positive");
  if (options.radius && !options.denoise && !options.smooth_boundary)
    throw InputError("--radius needs --denoise or --smooth-boundary");
  if (!options.corners.empty() && !options.smooth_boundary) throw InputError("--corners needs --smooth-boundary");
  if (!std::ranges::all_of(options.corners, [](const Vec3& corner) { return corner.allFinite(); }))
    throw InputError("--corners must be finite");
  if (options.threads < 0) throw InputError("--threads cannot be negative");
}

CleanResult clean(const Scan& scan, const CleanOptions& options) {
  check_options(options);
  check_well_formed(scan);
  if (const std::vector<int> piled = find_piled_points(scan); !piled.empty()) {
    CleanResult result = clean(without_points(scan, piled), options);
    result.warnings.insert(result.warnings.begin(), "left out " + describe_piles(scan, piled));
    return result;
  }
  check_spans_surface(pick(scan.points, random_subset(scan.points.size(), most_surveyed_points)));
  CleanResult result;
  with_threads(options.threads, [&] { result = Cleaner(scan, options).run(); });
  return result;
}

}  // namespace nurbify
