// The one fitter behind patches, tubes and networks.
#pragma once

#include <optional>

#include "core/progress.h"
#include "fit/knot_choice.h"
#include "fit/mirror/face_mirror.h"
#include "fit/repair/defects.h"
#include "fit/repair/repair_plan.h"
#include "fit/sample_pool.h"
#include "fit/solve/least_squares.h"

namespace nurbify {

struct FitProblem {
  std::vector<Sample> samples;
  Adjacency across;            ///< one entry for each face
  std::vector<Vec2> extents;   ///< the rough length of each face in u and in v
  std::vector<Breaks> breaks;  ///< to start from
  SpaceMaker make_space;
  Adjacency smooth_across = across;  ///< without the creases
  KnotTies ties;
  std::optional<FaceMirror> mirror;  ///< the samples, the space and the ties must have this symmetry too
};

/// The shares of the user's tolerance and of the user's allowance of misses that a goal takes. The rest is a margin.
inline constexpr double goal_share_of_tolerance = 0.995, goal_share_of_misses = 0.9;

struct FitGoal {
  double tolerance = 0;
  double miss_share = 0.01;  ///< of the measured samples, that may lie beyond the tolerance
  double aim = 1;  ///< the part of that share to work toward, where that comes cheaply; what is left is a margin
  Fairing fairing = Fairing::thin_plate;
  double smoothing = 1;
  double finest_detail = 0;  ///< a length, below which the surface follows nothing however fine its knots are
  std::size_t max_control_points = 60000;
  std::optional<BlendScheme> local_blend;  ///< for one open bicubic face: blend local fits in place of least squares
};

/// Holds a fit between the steps that improve it. It always holds a solved one, with the samples at their foot points.
class Fitter {
 public:
  /// Fits on the problem's own breakpoints. Of very many samples only some are used, until any of the steps below.
  Fitter(FitProblem problem, const FitGoal& goal, const Progress& progress);
  Fitter(const Fitter&) = delete;
  Fitter& operator=(const Fitter&) = delete;

  /// Adds knots until the goal holds, or until more of them stop helping or the budget runs low. Given `min_spans`, it
  /// then removes from a single face the knots that are not needed, down to that many spans.
  void refine(std::optional<std::array<int, 2>> min_spans = {});
  /// Gives a single face exactly so many spans, placed where they lower the error most.
  void resize(const std::array<int, 2>& spans);
  /// More rounds of solving and parameter correction on the present knots.
  void settle(int rounds);
  /// Changes the surface near these defects only, and harder where one has been since the last of the other steps.
  /// False if the surface has collapsed beyond repair.
  bool repair(const Defects& defects);
  /// Changes the surface near these places toward a least radius of curvature, harder at each `firmness` from 0. Later
  /// repairs keep to that bound. It undoes the curls() among the places too. False as for repair().
  bool bound_bends(const std::vector<Place>& crimps, double radius, int firmness);
  /// As refine(), but only near the misses, and guarded against folds. It wins back what repairs have cost.
  void refine_with_care();
  /// Lays the open sides on the surfaces beyond them, and tangent to those, with more knots where that needs them. All
  /// of the steps that change the surface only near some places then hold them there.
  void pin(const Surroundings& surroundings);
  /// The same again, where those steps have let them slip.
  void tighten_pins();
  /// Takes in anchored samples, and changes the surface near them only.
  void draw_in(const std::vector<Sample>& anchors);
  /// Fits again with more samples.
  void add_samples(const std::vector<Sample>& samples);
  void set_miss_share(double share) { goal_.miss_share = share; }

  struct Snapshot {
    std::vector<Breaks> breaks;
    std::vector<Surface> surfaces;
    std::vector<Sample> samples;
  };
  Snapshot snapshot() const { return {breaks_, surfaces_, samples_}; }
  void restore(Snapshot snapshot);

  /// Makes the faces rational where that lowers the error. Of all the steps, only set_surfaces() may follow it.
  void evolve_weights(unsigned seed);
  /// Replaces the faces with others on the same knots.
  void set_surfaces(const std::vector<Surface>& surfaces);

  /// Whether a sample lies within a sixth of a knot span of the place.
  bool has_data_at(const Place& place) const;
  /// Where the faces beside a crease turn toward each other far more than along the rest of it.
  std::vector<Place> curls() const;
  std::vector<PinMisfit> pin_misfits() const { return pins_.misfits(faces_, cells_); }
  /// Those that are over this share of what is allowed.
  std::vector<PinMisfit> loose_pins(double share = 1) const;
  bool meets_goal() const { return excess(1).share <= 0; }
  /// The share of the measured samples that lie beyond the tolerance.
  double miss_share() const;
  /// Leaves out the auxiliary samples, and may use half of the goal's margin of misses.
  bool meets_tolerance() const { return miss_share() <= (1 + 1 / goal_share_of_misses) / 2 * goal_.miss_share; }
  const std::vector<Surface>& surfaces() const { return surfaces_; }
  const std::vector<Sample>& samples() const { return samples_; }
  const std::vector<Vec2>& extents() const { return fairing_.extents; }
  /// The problem on the present breakpoints, without its samples.
  FitProblem form() const {
    return {{}, across_, fairing_.extents, breaks_, make_space_, smooth_across_, ties_, mirror_};
  }
  std::size_t control_points() const;

 private:
  static constexpr double sliding = 0.06;  // the weight of an offset along the surface, beside 1 along its normal

  struct Excess {
    double share;   ///< of the misses that must go; not positive if the goal holds
    double amount;  ///< a smooth measure of all misses, to compare fits by
  };

  void grow();
  void prune(const std::array<int, 2>& min_spans);
  bool draw_samples(std::size_t wanted);
  void take_in_new_samples();
  Excess excess(double aim) const;
  double room_to_grow() const;  // as a share of the present control points
  double miss_ratio(const Sample& sample) const;
  double error_indicator(const Sample& sample) const;
  FitView view() const { return {faces_, across_, fairing_.extents, cells_, samples_, ties_}; }
  void use_breaks(std::vector<Breaks> breaks);
  void refit(std::vector<Breaks> breaks);
  void step(bool slide);
  void change_knots(std::vector<Breaks> breaks);
  void find_feet();
  std::vector<CellFairing> usual_fairing() const { return cell_fairing(faces_, cells_, samples_, fairing_); }
  int cell_index(const Place& place) const { return cells_.index(cell_at(faces_, place)); }
  Mending guarded_mending() const;  // with nothing loose yet
  void mend_at(const std::vector<PinMisfit>& misfits);
  void pull_taut(const std::vector<char>& tangled);
  bool mend(const Mending& mending, const std::vector<CellFairing>& fairing);
  void set_robust_weights();
  bool is_rough() const;

  FitGoal goal_;
  const Progress& progress_;
  Adjacency across_, smooth_across_;
  SpaceMaker make_space_;
  KnotTies ties_;
  std::optional<FaceMirror> mirror_;
  FairingOptions fairing_;
  std::optional<RepairPlan> plan_;  // since the last step
  BendLimit bend_limit_;
  Pins pins_;
  SamplePool pool_;
  std::vector<Sample> samples_;
  bool pull_misses_ = false;

  std::vector<Breaks> breaks_;
  std::optional<LeastSquares> solver_;
  std::vector<Surface> surfaces_;
  std::vector<SurfaceEvaluator> faces_;
  Cells cells_;
  NormalEquations equations_;
};

}  // namespace nurbify
