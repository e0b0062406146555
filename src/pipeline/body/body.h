// What passes between the pipeline's stages. All lengths are in the centred frame, where the scan's diagonal is
// about 1.
#pragma once

#include <functional>
#include <span>

#include "clean/tally.h"
#include "core/outcome.h"
#include "core/progress.h"
#include "core/stopwatch.h"
#include "fit/patch_network.h"
#include "mesh/half_edge_mesh.h"
#include "nurbify/fit.h"
#include "scan/noise.h"

namespace nurbify {

/// The most samples that a fit is steered by. Every point is still measured.
inline constexpr std::size_t max_samples = 200000;

/// One connected part of the scan, ready to fit.
struct Body {
  HalfEdgeMesh scan;             ///< a manifold, oriented mesh; or a cloud, thinned and without its outliers
  std::span<const Vec3> points;  ///< all the points that `scan` stands for, if it holds only some of them
  /// If `scan` is a mesh that was made or altered, and so only a proxy mesh: the scan's own points that it carries.
  Scan carried;
  /// The plane in which it is its own image. Once it is ready for a network, `scan` is only its upper half.
  std::optional<MirrorPlane> mirror;
  bool has_image = false;                    ///< it also stands for its mirror image, which is another body
  std::optional<Surroundings> surroundings;  ///< if it is a region among exact faces

  /// All the points that the body's surface is measured against.
  std::span<const Vec3> measured() const {
    return !points.empty() ? points : carried.points.empty() ? scan.points : carried.points;
  }
};

struct Job {
  const FitOptions& options;
  const Progress& progress;
  Stopwatch& stopwatch;
  Noise noise;
  FitGoal goal;
  double scale = 1;       ///< turns a length into the scan's unit, for messages
  int most_repairs = 30;  ///< of one fit's folds and crossings, before it is given up
};

/// The model of a fitter's present surfaces. Trimming them can fail.
using ModelMaker = std::function<Outcome<Model>()>;

/// How a free-form model was fitted, so that the far side of a wall can be fitted likewise.
struct FreeForm {
  FitProblem form;
  std::vector<Surface> surfaces;
  std::optional<PatchNetwork> network;  ///< if not, the model is the one surface, trimmed
  double widest_bend = 0;               ///< where it is pinned to the body's surroundings
};

struct BodyFit {
  Model model;
  BodyReport report;
  bool meets_goal = false;
  double miss_share = 0;  ///< of the points used
  std::size_t control_points = 0, points_used = 0;
  double parametric_sum = 0;  ///< of the distances from the points used to the surface at their places
  std::vector<std::string> warnings;
  Tally cleaning;
  std::vector<Rounding> roundings;  ///< in the scan's unit, with the body's own faces
  std::vector<std::string> recognised;
  std::optional<FreeForm> free_form;
  std::optional<Model> wall;  ///< the solid that replaces `model`, whose faces come first in it
  bool has_image = false;
  std::size_t lost_points = 0;  ///< that lie together on detail which a part lacks
  bool is_cavity = false;
};

}  // namespace nurbify
