// One body on its way through the plan, and what an attempt at it returns.
#pragma once

#include <set>

#include "layout/layout.h"
#include "param/chart.h"
#include "part/free_form/loosen.h"
#include "part/gaps/close_gaps.h"
#include "part/labelled_mesh.h"
#include "part/networks/join_networks.h"
#include "pipeline/body/bodies.h"

namespace nurbify {

/// How far a mesh has been altered. Each stage includes those before it.
enum class Cleaned {
  barely,       ///< it is manifold and oriented, and has the vertices that were read
  of_handles,   ///< no wider than the tolerance
  for_network,  ///< holes are filled, self-intersections cut out, and sharp edges restored
};

/// The tries at a network for one free-form region of a part.
struct RegionNetwork {
  std::optional<PinnedNetwork> pinned;
  int layouts = 0;
  std::vector<Vec3> trouble;
};

/// Of the tries of one step.
struct Convergence {
  std::size_t fewest_flaws = SIZE_MAX;
  int setbacks = 0;  ///< the tries that had more
};

/// What the attempts at a part leave to those that follow.
struct PartHistory {
  std::optional<LabelledMesh> recognised;  ///< before any relation or try has changed it
  std::optional<LabelledMesh> faceted;     ///< of an export, with its free-form regions as facets
  std::optional<LabelledMesh> labelled;
  std::vector<Demotion> demotions;
  std::vector<Fault> lost_detail;  ///< by the last valid model of a scan
  int drafts = 0;                  ///< such models so far
  int freed_for_misses = 0;        ///< its exact faces that were made free-form to meet the tolerance
  std::size_t filled_holes = 0;
  ClosedGaps gaps;
  bool has_gaps = false;     ///< wider than pinholes, and now closed
  bool leaves_gaps = false;  ///< since no valid part came of closing them
  double spline_work = 0;    ///< of the budget, in all tries that had free-form faces
  Convergence convergence;
  std::set<std::size_t> failed_labellings;  ///< by their digests
  bool was_meant = false;                   ///< the body has exact faces, whatever became of them
  std::string verdict;                      ///< why it is no part
};

/// The same of an inlaid part, whose mesh is the `labelled` one above.
struct InlayHistory {
  int recognitions = 0, failed_fits = 0;
  std::vector<Rounding> roundings;
  std::map<TriangleSetKey, RegionNetwork> networks;
};

/// The same of one surface.
struct SurfaceHistory {
  std::optional<Chart> chart;  ///< the last that was tried, or the next
  bool is_required = false;    ///< by the options, so that no network may replace it
  std::optional<Body> filled;  ///< that the chart is of, if the holes were filled first
  Tally filling;
  std::vector<std::string> setbacks;
  std::string verdict;  ///< on all of them, if there were any and none served
};

/// The same of networks.
struct NetworkHistory {
  LayoutOptions options;  ///< with the places of all trouble so far
  int smoothings = 0;
  int valid_or_later_fits = 0;
  double least_miss_share = HUGE_VAL;
  std::string last_reason;  ///< why the last network with creases did not serve
  std::string why_simplify, why_no_creases;
};

struct Trial {
  Body body;
  const Job& job;
  const Survey& survey;
  Cleaned cleaned = Cleaned::barely;
  bool is_meshed = cleaned > Cleaned::barely;  ///< from a cloud
  Tally cleaning;

  std::string variant;  ///< of the method in hand, such as its parameterization, for the list of attempts
  std::optional<BodyFit> best;
  PartHistory part;
  InlayHistory inlays;
  SurfaceHistory surface;
  NetworkHistory network;
  std::optional<HalfEdgeMesh> thinned;    ///< see coarse_mesh_of()
  std::optional<Outcome<Bodies>> meshes;  ///< of a cloud, once they have been asked for

  bool is_cloud() const { return body.scan.triangles.empty(); }
};

/// Alters a mesh up to that stage, unless it is there already.
void clean_to(Cleaned stage, Trial& trial);

/// The body's mesh, or fewer of its vertices if it has far more than a layout can use.
const HalfEdgeMesh& coarse_mesh_of(Trial& trial);

Outcome<Bodies>& meshes_of(Trial& cloud);

/// A stage's outcome converts to this: a model that meets the goal ends the plan, and all else leads to the next step.
struct Attempt {
  Attempt(Failure failure) : failure(std::move(failure)) {}
  Attempt(Outcome<BodyFit> outcome);

  std::optional<BodyFit> fit;       ///< a valid model, which may miss the goal
  std::optional<Failure> failure;   ///< why there is none, or how it falls short
  bool is_final = false;            ///< nothing further in the plan would do better
  bool is_worth_repeating = false;  ///< the same step may, with what it has learned
};

}  // namespace nurbify
