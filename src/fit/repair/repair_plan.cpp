// A fold is rounded and crossing sheets are pushed apart, harder each time that they come back. A defect that outlasts
// several such repairs is a tangle, such as a ridge that has turned inside out, which no small move undoes.
#include "fit/repair/repair_plan.h"

#include "fit/repair/area_bounds.h"

namespace nurbify {
namespace {

constexpr double first_gap = 0.3, gap_growth = 1.4, widest_gap = 1.5;  // in tolerances
constexpr double first_bending = 0.002, bending_growth = 2, greatest_bending = 100;
constexpr int repairs_per_tangle = 5, firmness_after_tangle = 2;

}  // namespace

RepairPlan::RepairPlan(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, const Cells& cells,
                       double tolerance)
    : faces_(faces),
      across_(across),
      cells_(cells),
      tolerance_(tolerance),
      repairs_(cells.size()),
      mending_{.firmness = std::vector(cells.size(), guarded)} {}

// Bounds on the area only ever add to it, so without this a stubborn spot would buckle.
double RepairPlan::extra_bending(int cell) const {
  return repairs_[cell] == 0 ? 0
                             : std::min(first_bending * std::pow(bending_growth, repairs_[cell] - 1), greatest_bending);
}

// The cell that holds the place and some rings of cells round it, across seams too.
std::vector<int> RepairPlan::cells_round(const Place& place, int rings) const {
  const Vec2 size = cell_box(faces_[place.face], cell_at(faces_, place)).sizes();
  std::vector<int> indices;
  for (int i = -rings; i <= rings; ++i) {
    for (int j = -rings; j <= rings; ++j) {
      Place near{place.face, place.uv + size.cwiseProduct(Vec2(i, j))};
      for (int side = 0; side < 8; ++side) {
        const FaceSide other = across_[near.face][side % 4];
        if (other.face >= 0 && to_side_frame(side % 4, near.uv).y() < 0)
          near = {other.face, across_seam(side % 4, other.side, near.uv)};
      }
      indices.push_back(index_at(near));
    }
  }
  return indices;
}

void RepairPlan::treat(const Place& place, int earlier_repairs, bool is_fold) {
  const int own = index_at(place), since_tangle = earlier_repairs % repairs_per_tangle;
  const int was_tangled = earlier_repairs >= repairs_per_tangle;
  const bool is_tangle = since_tangle == repairs_per_tangle - 1;
  // A defect that has been here before may only have been pushed aside, so its surroundings are treated too.
  for (const int index : cells_round(place, earlier_repairs == 0 ? 0 : is_tangle ? 1 + was_tangled : 1)) {
    mending_.loose[index] = true;
    repairs_[index] = std::max(repairs_[index], earlier_repairs + (index == own || is_tangle));
    if (is_fold)
      mending_.firmness[index] = std::max(mending_.firmness[index], since_tangle + was_tangled + (index == own));
  }
  if (!is_tangle) return;
  for (const int index : cells_round(place, was_tangled)) tangled_[index] = true;
}

void RepairPlan::answer(const Defects& defects) {
  mending_.loose.assign(cells_.size(), false);
  tangled_.assign(cells_.size(), false);
  const std::vector<int> before = repairs_;
  for (const Place& fold : defects.folds) treat(fold, before[index_at(fold)], true);
  for (const Crossing& crossing : defects.crossings)
    for (const Place& place : {crossing.a, crossing.b}) treat(place, before[index_at(place)], false);
  for (int index = 0; index < cells_.size(); ++index)
    if (tangled_[index]) mending_.firmness[index] = firmness_after_tangle;

  // Gaps stay while folds are mended, and give way to newer ones in the same place.
  if (!defects.crossings.empty())
    std::erase_if(mending_.gaps, [&](const Gap& gap) {
      return mending_.loose[index_at(gap.crossing.a)] && mending_.loose[index_at(gap.crossing.b)];
    });
  for (const Crossing& crossing : defects.crossings) {
    const int earlier = std::max(before[index_at(crossing.a)], before[index_at(crossing.b)]);
    mending_.gaps.push_back({crossing, tolerance_ * std::min(first_gap * std::pow(gap_growth, earlier), widest_gap)});
  }
  std::erase_if(mending_.gaps, [&](const Gap& gap) {
    return tangled_[index_at(gap.crossing.a)] || tangled_[index_at(gap.crossing.b)];
  });
}

}  // namespace nurbify
