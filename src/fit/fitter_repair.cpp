// The fitter's local steps, which leave the rest of the surface as it is.
#include "core/budget.h"
#include "core/parallel.h"
#include "fit/correction.h"
#include "fit/fitter.h"
#include "fit/repair/area_bounds.h"

namespace nurbify {
namespace {

constexpr double membrane_tension = 1000;  // beside the data
constexpr double weight_when_let_go = 0.1;
constexpr int most_careful_rounds = 5, most_pin_rounds = 5;
constexpr double slack_pin = 0.7;  // of what is allowed

}  // namespace

bool Fitter::has_data_at(const Place& place) const {
  const Cell cell = cell_at(faces_, place);
  const Vec2 reach = cell_box(faces_[cell.face], cell).sizes() / 6;
  return std::ranges::any_of(cells_.samples(cells_.index(cell)), [&](int member) {
    return samples_[member].robust_weight > 0 &&
           ((samples_[member].place.uv - place.uv).array().abs() < reach.array()).all();
  });
}

Mending Fitter::guarded_mending() const {
  return {std::vector<char>(cells_.size()), std::vector(cells_.size(), guarded)};
}

bool Fitter::repair(const Defects& defects) {
  if (!plan_) plan_.emplace(faces_, across_, cells_, goal_.tolerance);
  plan_->answer(defects);
  if (std::ranges::count(plan_->tangled(), true) > 0) pull_taut(plan_->tangled());
  std::vector<CellFairing> fairing = usual_fairing();
  for (int index = 0; index < cells_.size(); ++index) {
    const double bending = plan_->extra_bending(index) * fairing[index].data;
    fairing[index].uu += bending;
    fairing[index].uv += 2 * bending;
    fairing[index].vv += bending;
  }
  return mend(plan_->mending(), fairing);
}

void Fitter::draw_in(const std::vector<Sample>& anchors) {
  Mending mending = guarded_mending();
  for (const Sample& anchor : anchors) mending.loose[cell_index(anchor.place)] = true;
  samples_.insert(samples_.end(), anchors.begin(), anchors.end());
  cells_ = Cells(faces_, samples_);
  mend(mending, usual_fairing());
}

std::vector<Place> Fitter::curls() const {
  std::vector<Place> places;
  for (const CreaseBound& bound : bounds_of_curls(faces_, across_, smooth_across_))
    if (bound.is_curled) places.insert(places.end(), {bound.a, bound.b});
  return places;
}

bool Fitter::bound_bends(const std::vector<Place>& crimps, double radius, int firmness) {
  bend_limit_ = {radius, firmness};
  Mending mending = guarded_mending();
  if (plan_) mending.gaps = plan_->mending().gaps;
  mending.creases = bounds_of_curls(faces_, across_, smooth_across_);
  for (const Place& crimp : crimps) mending.loose[cell_index(crimp)] = true;
  return mend(mending, usual_fairing());
}

void Fitter::refine_with_care() {
  const std::vector<Gap> gaps = plan_ ? plan_->mending().gaps : std::vector<Gap>();
  plan_.reset();
  pull_misses_ = true;
  // The repairs that follow need some room.
  const double aim = 0.75;
  for (int round = 0; round < most_careful_rounds; ++round) {
    const Excess before = excess(aim);
    if (before.share <= 0 || !progress_.budget().allows_improving()) return;
    if (round > 0) {
      std::vector<Breaks> breaks = breaks_;
      const double room = room_to_grow();
      const SplitOptions options{.error_indicator = [&](const Sample& sample) { return error_indicator(sample); },
                                 .share_of_error = std::clamp(before.share, 0.5, 0.8),
                                 .max_growth = std::min(room, 0.3)};
      if (room < 0.05 || !split_spans(view(), options, breaks)) return;
      change_knots(std::move(breaks));
      tighten_pins();
    }
    Mending mending = guarded_mending();
    mending.gaps = gaps;
    for (const Sample& sample : samples_)
      if (!sample.let_go && miss_ratio(sample) > 1) mending.loose[cell_index(sample.place)] = true;
    for (int step = 0; step < 2; ++step) {
      set_robust_weights();
      mend(mending, usual_fairing());
    }
    if (round > 0 && excess(aim).amount > 0.9 * before.amount) return;
  }
}

void Fitter::pin(const Surroundings& surroundings) {
  pins_ = Pins(surroundings, faces_, across_);
  mend_at(pin_misfits());
  tighten_pins();
}

void Fitter::tighten_pins() {
  for (int round = 0; round < most_pin_rounds && !loose_pins().empty(); ++round) {
    progress_.report("pinning the free-form faces");
    std::vector<Breaks> breaks = breaks_;
    for (const auto& [pin, gap, bend] : loose_pins(slack_pin)) {
      const Cell cell = cell_at(faces_, pin.place);
      const Vec2 size = cell_box(faces_[cell.face], cell).sizes().cwiseProduct(fairing_.extents[cell.face]);
      if (round > 0 && size[pin.side % 2] > goal_.tolerance) halve_span(view(), cell, pin.side % 2, breaks);
    }
    if (breaks != breaks_) change_knots(std::move(breaks));
    pins_.tighten();
    mend_at(loose_pins(slack_pin));
  }
}

std::vector<PinMisfit> Fitter::loose_pins(double share) const {
  std::vector<PinMisfit> misfits = pin_misfits();
  std::erase_if(misfits, [&](const PinMisfit& misfit) { return pins_.excess_of(misfit) < share; });
  return misfits;
}

void Fitter::mend_at(const std::vector<PinMisfit>& misfits) {
  Mending mending = guarded_mending();
  for (const PinMisfit& misfit : misfits) mending.loose[cell_index(misfit.pin.place)] = true;
  mend(mending, usual_fairing());
}

// The spaces of smooth networks are not quite nested, so the surface is fitted to its old self.
void Fitter::change_knots(std::vector<Breaks> breaks) {
  const std::vector<Surface> old_surfaces = surfaces_;
  const std::vector<SurfaceEvaluator> old_faces = evaluators_of(old_surfaces);
  use_breaks(std::move(breaks));
  const int across = std::max(faces_[0].u().degree(), faces_[0].v().degree()) + 1, per_cell = across * across;
  std::vector<Sample> grid(static_cast<std::size_t>(cells_.size()) * per_cell);
  parallel_for(grid.size(), [&](int k) {
    const Cell& cell = cells_[k / per_cell];
    const Box2 box = cell_box(faces_[cell.face], cell);
    const Vec2 steps = Eigen::Vector2i(k % per_cell / across, k % across).cast<double>().array() + 0.5;
    const Vec2 uv = box.min() + box.sizes().cwiseProduct(steps / across);
    grid[k] = {old_faces[cell.face].tangents(uv).point, {cell.face, uv}};
  });
  equations_.accumulate(faces_, Cells(faces_, grid), grid, std::vector<CellFairing>(cells_.size()), 1);
  solver_->solve(equations_, false, surfaces_);
  find_feet();
}

// A membrane in a fixed frame has no folds. The samples that drew the surface into a tangle lose most of their pull.
void Fitter::pull_taut(const std::vector<char>& tangled) {
  std::vector<CellFairing> membrane = usual_fairing();
  const double tension = membrane_tension * std::ranges::max(membrane, {}, &CellFairing::data).data;
  for (int index = 0; index < cells_.size(); ++index) {
    const Cell& cell = cells_[index];
    const Vec2 size = cell_box(faces_[cell.face], cell).sizes().cwiseProduct(fairing_.extents[cell.face]);
    membrane[index] = {.u = tension * size.y() / size.x(), .v = tension * size.x() / size.y()};
    if (!tangled[index]) continue;
    for (const int member : cells_.samples(index)) {
      samples_[member].weight *= weight_when_let_go;
      samples_[member].let_go = true;
    }
  }
  mend({tangled, std::vector(cells_.size(), unwatched)}, membrane);
}

bool Fitter::mend(const Mending& mending, const std::vector<CellFairing>& fairing) {
  const Mended mended =
      nurbify::mend({faces_, smooth_across_, cells_, samples_, fairing, sliding, solver_->basis(), bend_limit_, pins_},
                    mending, surfaces_, progress_);
  std::vector<int> moved;
  for (const int cell : mended.cells) std::ranges::copy(cells_.samples(cell), std::back_inserter(moved));
  progress_.budget().spend(Work::solved_sample, static_cast<double>(mirror_ ? samples_.size() : moved.size()));
  progress_.budget().spend(Work::solved_control_point, static_cast<double>(solver_->size()));
  if (mirror_) {
    make_symmetric(*mirror_, surfaces_);
    correct_places(faces_, across_, samples_);
  } else {
    correct_places(faces_, across_, moved, samples_);
  }
  cells_ = Cells(faces_, samples_);
  return mended.is_solved;
}

}  // namespace nurbify
