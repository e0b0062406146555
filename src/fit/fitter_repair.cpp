// The fitter's local repairs. Folds are rounded, harder each time they come back. If that is not enough, the knots
// there are made finer, and then the samples go back to their homes for good: the chart is one-to-one, so a close fit
// to it cannot fold. Crossings and strays need a closer fit, and crossings also more room between the two sheets.
#include <utility>

#include "core/statistics.h"
#include "fit/correction.h"
#include "fit/fitter.h"
#include "fit/separate_sheets.h"

namespace nurbify {
namespace {

constexpr double first_rounding = 0.05, rounding_growth = 3;
constexpr double strictness_growth = 1.6, max_strictness = 10;
constexpr int repairs_before_splitting = 1, repairs_before_anchoring = 2;

Cell cell_at(const std::vector<SurfaceEvaluator>& faces, const Place& place) {
  const Vec2 uv = faces[place.face].into_domain(place.uv);
  return {place.face, faces[place.face].u().find(uv.x()), faces[place.face].v().find(uv.y())};
}

// The cell that holds the place and those that touch it, across seams too.
std::vector<Cell> cells_round(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, const Place& place) {
  const Vec2 size = cell_box(faces[place.face], cell_at(faces, place)).sizes();
  std::vector<Cell> cells;
  for (int k = 0; k < 9; ++k) {
    Place near{place.face, place.uv + size.cwiseProduct(Eigen::Vector2i(k / 3 - 1, k % 3 - 1).cast<double>())};
    for (int side = 0; side < 8; ++side) {
      const FaceSide other = across[near.face][side % 4];
      if (other.face >= 0 && to_side_frame(side % 4, near.uv).y() < 0)
        near = {other.face, across_seam(side % 4, other.side, near.uv)};
    }
    cells.push_back(cell_at(faces, near));
  }
  return cells;
}

void round_more(const Box2& box, std::vector<Rounding>& roundings) {
  double so_far = 0;
  for (const Rounding& earlier : roundings) so_far += earlier.box.contains(box.center()) ? earlier.weight : 0;
  roundings.push_back({box, first_rounding + rounding_growth * so_far});
}

}  // namespace

void Fitter::repair(const std::vector<Defect>& defects, double thickness) {
  std::vector<Vec3> crossings;
  std::vector<double> cell_sizes;
  std::vector<char> treated(cells_.size());
  for (const auto& [kind, place] : defects) {
    if (kind == Defect::Kind::crossing) crossings.push_back(faces_[place.face].tangents(place.uv).point);
    if (kind == Defect::Kind::fold) roundings_.resize(faces_.size());
    for (const Cell& cell : cells_round(faces_, across_, place)) {
      if (std::exchange(treated[cells_.index(cell)], true)) continue;
      const Box2 box = cell_box(faces_[cell.face], cell);
      if (kind == Defect::Kind::fold) round_more(box, roundings_[cell.face]);
      cell_sizes.push_back(box.sizes().cwiseProduct(fairing_.extents[cell.face]).norm());
      for (const int member : cells_.samples(cells_.index(cell))) {
        Sample& sample = samples_[member];
        sample.emphasis = std::min(sample.emphasis, 1.0);
        if (kind != Defect::Kind::fold)
          sample.strictness = std::min(strictness_growth * sample.strictness, max_strictness);
      }
    }
  }
  separate_sheets(samples_, crossings, thickness, 8 * thickness + 1.5 * median(cell_sizes));

  if (defects[0].kind != Defect::Kind::stray) {
    const auto is_treated = [&](const Place& place) { return treated[cells_.index(cell_at(faces_, place))] != 0; };
    const bool is_network = surfaces_.size() > 1;
    for (Sample& sample : samples_) {
      if (!is_network || repairs_ >= repairs_before_anchoring)
        sample.anchored |= is_treated(sample.place) || is_treated(sample.home);
      if (sample.anchored) send_home(sample);
    }
    cells_ = Cells(faces_, samples_);
    if (repairs_++ == repairs_before_splitting && is_network && !goal_.fixed_knots) {
      std::vector<Breaks> breaks = breaks_;
      split_spans(view(),
                  {.blame = [&](const Sample& sample) { return is_treated(sample.place); },
                   .share_of_blame = 0.9,
                   .max_growth = 1},
                  breaks);
      refit(breaks);
    }
  }
  // Any sliding would go on all over the surface, and start new folds far from the repair.
  for (int round = 0; round < 3; ++round) step(false);
}

}  // namespace nurbify
