#include "part/gaps/close_gaps.h"

#include "features/relabel.h"
#include "part/gaps/bores.h"
#include "part/gaps/carry_faces.h"

namespace nurbify {
namespace {

// What carrying the faces across it would give.
struct ScanGap {
  const std::vector<int>* border;
  bool is_hole, closes = false;
  std::optional<BoreMouth> mouth;
  int other_end = -1;  ///< of its bore
};

ScanGap gap_at(const LabelledMesh& labelled, const std::vector<int>& border, bool is_hole) {
  ScanGap gap{&border, is_hole};
  Filling trial(labelled);
  if (const std::optional<Remainder> remainder = carry_faces(labelled, border, trial)) {
    gap.closes = remainder->border.empty();
    gap.mouth = bore_mouth_of(*remainder, trial);
  }
  return gap;
}

// The nearest first, since a bore may pass through several walls. Where two would cross, the scan has not shown how.
void pair_mouths(const LabelledMesh& labelled, std::vector<ScanGap>& gaps, const Filling& filling) {
  std::vector<std::tuple<double, int, int>> pairs;
  for (int j = 0; j < gaps.size(); ++j)
    for (int i = 0; i < j; ++i)
      if (gaps[i].mouth && gaps[j].mouth && are_one_bore(*gaps[i].mouth, *gaps[j].mouth, filling))
        pairs.emplace_back((gaps[i].mouth->centre - gaps[j].mouth->centre).norm(), i, j);
  std::ranges::sort(pairs);
  std::vector<Vec3> obstacles = labelled.mesh.points;
  for (const auto& [length, i, j] : pairs) {
    const BoreMouth &a = *gaps[i].mouth, &b = *gaps[j].mouth;
    if (gaps[i].other_end >= 0 || gaps[j].other_end >= 0 || is_blocked(a, b, obstacles, labelled.blur / 2, filling))
      continue;
    std::tie(gaps[i].other_end, gaps[j].other_end) = std::pair(j, i);
    const ExactSurface wall = *filling.common_surface(a.region, b.region);
    for (int step = 1; step * labelled.blur < length; ++step)
      for (const int vertex : *gaps[i].border)
        obstacles.push_back(nearest_point(
            wall, a.centre + off_axis(wall, labelled.mesh.points[vertex]) + step * labelled.blur * a.onward));
  }
}

}  // namespace

ClosedGaps close_gaps(LabelledMesh& labelled, const std::vector<std::vector<int>>& holes,
                      const std::vector<std::vector<int>>& others) {
  std::vector<ScanGap> gaps;
  for (const auto* borders : {&holes, &others})
    for (const std::vector<int>& border : *borders) gaps.push_back(gap_at(labelled, border, borders == &holes));
  Filling filling(labelled);
  pair_mouths(labelled, gaps, filling);
  // Otherwise it may be a sheet with cut-outs.
  const bool is_solid =
      std::ranges::all_of(gaps, [](const ScanGap& gap) { return gap.is_hole || gap.closes || gap.other_end >= 0; });
  ClosedGaps closed;
  for (int i = 0; i < gaps.size(); ++i) {
    ScanGap& gap = gaps[i];
    if (gap.other_end < 0 && !((gap.is_hole || is_solid) && (gap.closes || gap.mouth))) continue;
    const Remainder remainder = *carry_faces(labelled, *gap.border, filling);
    closed.count += gap.other_end < i;
    if (gap.closes) continue;
    gap.mouth->border = remainder.border;
    if (gap.other_end < 0) {
      cap_bore(labelled, *gap.mouth, filling);
      closed.blind_bores.push_back(gap.mouth->centre);
    } else if (gap.other_end < i) {
      bridge_bore(*gap.mouth, *gaps[gap.other_end].mouth, filling);
    }
  }
  closed.share = filling.area() / (filling.area() + surface_area(labelled.mesh));
  filling.apply_to(labelled);
  return closed;
}

void label_new_triangles(LabelledMesh& labelled) {
  Regions& regions = labelled.regions;
  if (regions.of_triangle.size() == labelled.mesh.triangles.size()) return;
  regions.of_triangle.resize(labelled.mesh.triangles.size(), no_label);
  flood_labels(labelled.mesh, regions.of_triangle, [&](int triangle, int region) {
    return 10 * distance_to(regions.list[region].surface, centre_of(labelled.mesh, triangle)) / labelled.tolerance;
  });
  tidy_regions(labelled.mesh, regions);
}

}  // namespace nurbify
