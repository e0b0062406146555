#include "part/free_form/lay_splines.h"

#include <set>

#include "core/budget.h"
#include "core/parallel.h"
#include "features/relabel.h"
#include "mesh/edge_measures.h"
#include "part/free_form/bisect.h"
#include "part/free_form/fit_face.h"
#include "part/patches/carve.h"
#include "part/patches/fit_patch.h"
#include "part/swept/blend.h"
#include "part/swept/swept_charts.h"

namespace nurbify {
namespace {

// So few triangles show no shape that halving would bring out.
constexpr std::size_t fewest_divided_triangles = 6;
// A speck of a scan that can be neither fitted nor divided takes in a ring of its neighbours, at most so often.
constexpr int most_widenings = 3;

bool divides(const std::vector<char>& sides) {
  return std::ranges::adjacent_find(sides, std::not_equal_to()) != sides.end();
}

// A crease that fades out, as the mitre of two fillets does, parts no regions by itself. Empty if there is none to
// speak of.
std::vector<char> sides_of_creases(const LabelledMesh& labelled, const FaceMesh& face) {
  constexpr double least_share_of_border = 0.05, least_tolerances = 20;
  std::vector<char> sharp;
  double length = 0;
  for (int h = 0; h < face.mesh.twins.size(); ++h)
    if (sharp.emplace_back(face.mesh.twins[h] >= 0 && labelled.sharp[face.whole_half_edge(h)]))
      length += edge_length(face.mesh, h) / 2;
  const bool is_creased = length > least_share_of_border * perimeter_of(face.mesh);
  if (!is_creased && (labelled.blur > 0 || length < least_tolerances * labelled.tolerance)) return {};
  std::vector<char> sides = part_at_crease(face.mesh, sharp);
  return divides(sides) ? sides : is_creased ? bisect(face.mesh, true) : std::vector<char>();
}

void give_away(LabelledMesh& labelled, const FaceMesh& face, const std::vector<char>& sides) {
  Regions& regions = labelled.regions;
  regions.list.push_back(regions.list[regions.of_triangle[face.triangles[0]]]);
  for (std::size_t t = 0; t < sides.size(); ++t)
    if (sides[t]) regions.of_triangle[face.triangles[t]] = static_cast<int>(regions.list.size()) - 1;
}

struct Verdict {
  FaceMesh face;
  SharedSpline spline;
  std::vector<char> sides;  ///< if it is to be divided
  bool is_patch = false;
};

Verdict judge_region(const LabelledMesh& labelled, const std::vector<int>& triangles, bool is_divisible) {
  // A piece of a scan that is this narrow shows too little for a spline to follow.
  constexpr double least_spline_width = 2.5;  // in blurs
  constexpr double most_share_of_parted_blend = 0.5, least_share_of_whole_blend = 0.95;
  Verdict verdict{face_mesh_of(labelled, triangles)};
  const double area = surface_area(verdict.face.mesh);
  const bool is_patch = verdict.is_patch =
      labelled.is_patch(labelled.regions.of_triangle[triangles[0]]) ||
      2 * area < least_spline_width * labelled.blur * perimeter_of(verdict.face.mesh);
  const FaceMesh even = is_patch ? verdict.face : ironed(labelled, verdict.face);
  const HalfEdgeMesh& mesh = even.mesh;
  const bool is_small = !is_divisible || area < square((is_patch ? 3 : 2) * labelled.blur) ||
                        (!is_patch && triangles.size() < fewest_divided_triangles);
  if (!is_patch && !is_small) verdict.sides = sides_of_creases(labelled, verdict.face);
  if (!verdict.sides.empty()) return verdict;
  if (const std::optional<Thread> thread = is_patch || is_small ? std::nullopt : find_thread(verdict.face)) {
    if (thread->places.empty())
      verdict.sides = bisect_along(mesh, thread->sideways);
    else
      verdict.spline = fit_thread(labelled, verdict.face, *thread);
    if (verdict.spline || !verdict.sides.empty()) return verdict;
  }
  std::optional<Blend> blend = is_patch ? std::nullopt : find_blend(labelled, verdict.face);
  if (blend && blend->share < most_share_of_parted_blend && !is_small) {
    verdict.sides = without_specks(mesh, std::move(blend->holds), square(2 * blend->width));
    return verdict;
  }
  if (!blend || blend->share < least_share_of_whole_blend) blend.emplace();
  const FaceFit fit =
      is_patch ? fit_patch(labelled, verdict.face) : fit_face(labelled, verdict.face, even, blend->places);
  if (fit.is_faithful || (fit.spline && is_small)) verdict.spline = fit.spline;
  if (verdict.spline || !is_divisible || triangles.size() == 1) return verdict;
  if (!is_patch) verdict.sides = divide_revolution(labelled, even);
  if (!divides(verdict.sides)) verdict.sides = bisect(mesh, !is_patch && !fit.spline);
  return verdict;
}

// In solved samples. The chart and the cut of a large region are found on a coarser mesh.
double work_of_fitting(const FaceMesh& face) {
  const auto triangles = static_cast<double>(face.triangles.size());
  return 40 * (500 + std::min(triangles, 30000 + triangles / 4));
}

}  // namespace

void halve_region(LabelledMesh& labelled, int region) {
  const FaceMesh face = face_mesh_of(labelled, triangles_by_region(labelled.regions)[region]);
  if (face.triangles.size() > 1) give_away(labelled, face, bisect(face.mesh, false));
}

bool lay_splines(LabelledMesh& labelled, const Progress& progress) {
  Regions& regions = labelled.regions;
  if (!labelled.pinned_patches) labelled.pinned_patches = std::make_shared<PinnedPatches>();
  // Removing a pinch can undo a cut. A region that comes back whole is not cut again.
  std::set<TriangleSetKey> divided;
  for (int widenings = 0;;) {
    progress.report("fitting the free-form faces");
    const std::vector<std::vector<int>> triangles = triangles_by_region(regions);
    labelled.splines.assign(regions.list.size(), nullptr);
    std::vector<int> open;
    for (int region = 0; region < triangles.size(); ++region) {
      if (!regions.list[region].free_form) continue;
      if (const auto known = labelled.fitted.find(key_of(triangles[region]));
          known != labelled.fitted.end() && known->second->trims.empty() != regions.list[region].is_patch)
        labelled.splines[region] = known->second;
      else
        open.push_back(region);
    }
    if (open.empty()) return true;
    if (!progress.budget().allows_venturing()) return false;
    std::vector<Verdict> verdicts(open.size());
    parallel_for(
        open.size(),
        [&](std::size_t i) {
          const std::vector<int>& region = triangles[open[i]];
          verdicts[i] = judge_region(labelled, region, !divided.contains(key_of(region)));
        },
        1);
    std::vector<int> stubborn;
    for (const Verdict& verdict : verdicts) {
      const int region = regions.of_triangle[verdict.face.triangles[0]];
      progress.budget().spend(Work::solved_sample, work_of_fitting(verdict.face));
      regions.list[region].is_patch = verdict.is_patch;
      if (verdict.spline) {
        labelled.fitted[key_of(verdict.face.triangles)] = verdict.spline;
      } else if (verdict.sides.empty()) {
        stubborn.push_back(region);
      } else {
        divided.insert(key_of(verdict.face.triangles));
        give_away(labelled, verdict.face, verdict.sides);
      }
    }
    if (!stubborn.empty() && (labelled.blur == 0 || ++widenings > most_widenings)) return false;
    carve_patches(labelled, {}, stubborn);
    if (labelled.blur > 0) remove_pinches(labelled.mesh, regions.of_triangle);
    split_into_pieces(labelled.mesh, regions);
  }
}

}  // namespace nurbify
