#include "part/gaps/close_gaps.h"

#include "features/relabel.h"
#include "part/gaps/bores.h"
#include "part/gaps/carry_faces.h"

namespace nurbify {
namespace {

struct Gap {
  const std::vector<int>* border;
  bool is_hole;
  std::optional<BoreMouth> mouth;
  bool is_closed = false;
};

// The nearest first, since a bore may pass through several walls.
void bridge_bores(std::vector<Gap>& gaps, Filling& filling) {
  std::vector<std::tuple<double, int, int>> pairs;
  for (int j = 0; j < gaps.size(); ++j)
    for (int i = 0; i < j; ++i)
      if (gaps[i].mouth && gaps[j].mouth && are_one_bore(*gaps[i].mouth, *gaps[j].mouth, filling))
        pairs.emplace_back((gaps[i].mouth->centre - gaps[j].mouth->centre).norm(), i, j);
  std::ranges::sort(pairs);
  for (const auto& [length, i, j] : pairs) {
    if (gaps[i].is_closed || gaps[j].is_closed) continue;
    bridge_bore(*gaps[i].mouth, *gaps[j].mouth, filling);
    gaps[i].is_closed = gaps[j].is_closed = true;
  }
}

}  // namespace

ClosedGaps close_gaps(LabelledMesh& labelled, const std::vector<std::vector<int>>& holes,
                      const std::vector<std::vector<int>>& others) {
  std::vector<Gap> gaps;
  for (const auto* borders : {&holes, &others})
    for (const std::vector<int>& border : *borders) gaps.push_back({&border, borders == &holes, bore_mouth_at(labelled, border)});
  ClosedGaps closed;
  Filling filling(labelled);
  bridge_bores(gaps, filling);
  for (Gap& gap : gaps) {
    if (gap.is_closed || !gap.is_hole) continue;
    if (gap.mouth) {
      cap_bore(labelled, *gap.mouth, filling);
      closed.blind_bores.push_back(gap.mouth->centre);
    }
    gap.is_closed = gap.mouth || carry_faces(labelled, *gap.border, filling);
  }
  closed.count = std::ranges::count_if(gaps, &Gap::is_closed);
  const auto is_left = [](const Gap& gap) { return !gap.is_closed && !gap.is_hole; };
  // Unless all of them close, it may be a sheet with cut-outs.
  if (Filling whole = filling; std::ranges::all_of(gaps, [&](const Gap& gap) {
        return !is_left(gap) || (!gap.mouth && carry_faces(labelled, *gap.border, whole));
      })) {
    closed.count += std::ranges::count_if(gaps, is_left);
    filling = std::move(whole);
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
  remove_pinches(labelled.mesh, regions.of_triangle);
  split_into_pieces(labelled.mesh, regions);
}

}  // namespace nurbify
