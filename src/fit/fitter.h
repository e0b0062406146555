// The one fitter behind patches, tubes and networks.
#pragma once

#include <optional>

#include "core/progress.h"
#include "fit/defects.h"
#include "fit/knot_choice.h"
#include "fit/least_squares.h"
#include "fit/rounding.h"
#include "fit/sample_pool.h"

namespace nurbify {

struct FitProblem {
  std::vector<Sample> samples;
  Adjacency across;            ///< one entry for each face
  std::vector<Vec2> extents;   ///< the rough length of each face in u and in v
  std::vector<Breaks> breaks;  ///< to start from
  SpaceMaker make_space;
};

struct FitGoal {
  double tolerance = 0;
  double miss_share = 0.01;  ///< of the measured samples, that may lie beyond the tolerance
  double aim = 1;  ///< the part of that share to work toward, where that comes cheaply; what is left is a margin
  Fairing fairing = Fairing::thin_plate;
  double smoothing = 1;
  std::size_t max_control_points = 60000;
  bool fixed_knots = false;                ///< repairs may not add any
  std::optional<BlendScheme> local_blend;  ///< for one open bicubic face: blend local fits in place of least squares
};

/// Holds a fit between the steps that improve it. It always holds a solved one, with the samples at their foot points.
class Fitter {
 public:
  /// Fits on the problem's own breakpoints. Of very many samples only some are used, until any of the steps below.
  Fitter(FitProblem problem, const FitGoal& goal, const Progress& progress);
  Fitter(const Fitter&) = delete;
  Fitter& operator=(const Fitter&) = delete;

  /// Adds knots until the goal holds, or until more of them stop helping. Given `min_spans`, it then removes from a
  /// single face the knots that are not needed, down to that many spans.
  void refine(std::optional<std::array<int, 2>> min_spans = {});
  /// Gives a single face exactly so many spans, placed where they lower the error most.
  void resize(const std::array<int, 2>& spans);
  /// More rounds of solving and parameter correction on the present knots.
  void settle(int rounds);
  /// Fits again with the surface rounded at folds, and a stricter tolerance round crossings and strays.
  /// Walls and gaps there that are thinner than `thickness` are widened to it.
  void repair(const std::vector<Defect>& defects, double thickness = 0);
  /// Fits again with more samples, and a new share of misses.
  void add_samples(const std::vector<Sample>& samples, double miss_share);

  /// Makes the faces rational where that lowers the error. Of all the steps, only set_surfaces() may follow it.
  void evolve_weights(unsigned seed);
  /// Replaces the faces with others on the same knots.
  void set_surfaces(const std::vector<Surface>& surfaces);

  bool meets_goal() const { return excess(1).share <= 0; }
  const std::vector<Surface>& surfaces() const { return surfaces_; }
  const std::vector<Sample>& samples() const { return samples_; }
  const std::vector<Vec2>& extents() const { return fairing_.extents; }
  std::size_t control_points() const;

 private:
  struct Excess {
    double share;   ///< of the misses that must go; not positive if the goal holds
    double amount;  ///< a smooth measure of all misses, to compare fits by
  };
  struct Snapshot {
    std::vector<Breaks> breaks;
    std::vector<Surface> surfaces;
    std::vector<Sample> samples;
  };

  void grow();
  void prune(const std::array<int, 2>& min_spans);
  bool draw_samples(std::size_t wanted);
  void take_in_new_samples();
  Excess excess(double aim) const;
  double miss_ratio(const Sample& sample) const;
  FitView view() const { return {faces_, across_, fairing_.extents, cells_, samples_}; }
  void use_breaks(std::vector<Breaks> breaks);
  void refit(std::vector<Breaks> breaks);
  void restore(Snapshot snapshot);
  void step(bool slide) { step(slide, faces_); }
  void step(bool slide, const std::vector<SurfaceEvaluator>& present);

  void set_emphasis();
  bool is_rough() const;

  FitGoal goal_;
  const Progress& progress_;
  Adjacency across_;
  SpaceMaker make_space_;
  FairingOptions fairing_;
  std::vector<std::vector<Rounding>> roundings_;  // for each face; empty until a fold is repaired
  SamplePool pool_;
  std::vector<Sample> samples_;

  bool pull_misses_ = false;
  int repairs_ = 0;

  std::vector<Breaks> breaks_;
  std::optional<LeastSquares> solver_;
  std::vector<Surface> surfaces_;
  std::vector<SurfaceEvaluator> faces_;
  Cells cells_;
  NormalEquations equations_;
};

}  // namespace nurbify
