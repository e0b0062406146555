// The main job: from a scan to a model, with a measure of how well the two agree.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nurbify/model.h"

namespace nurbify {

/// A length in the scan's unit, or a percentage of its bounding-box diagonal.
struct Length {
  double value = 0;
  bool percent = false;

  double resolve(double diagonal) const { return percent ? value * diagonal / 100 : value; }
};

enum class Shape {
  automatic,  ///< for each body: a part if it has exact faces, one surface if that serves well, or a network
  patch,      ///< one trimmed surface
  tube,       ///< one periodic surface
  network,    ///< smoothly joined four-sided patches; a solid if the body is closed
  part,       ///< the planes, cylinders, cones, spheres and tori that an exported or a scanned part was drawn with
  loft,       ///< through a cloud that is a few dense sections
  wall,       ///< a solid between the two sides of a thin blade or sheet, from a cloud
};

enum class Holes {
  automatic,  ///< keep a sheet's cut-outs, and fill a whole object's small drop-outs
  keep,
  fill,  ///< close all but an open scan's outline
};

/// What decides the shape where the data do not.
enum class Fairing { thin_plate, twist, tension };

/// How a patch or a tube gets its (u, v) coordinates.
enum class Parameterization {
  automatic,
  plane,
  cylinder,
  mean_value,  ///< needs a mesh
  meshless,
  coons,  ///< this and the rest project onto a base surface, and so make a patch with four sides
  bicubic_coons,
  tensor,
  dynamic,
};

enum class Solver {
  global,       ///< sparse least squares
  local_blend,  ///< blends a fit of each knot cell; for one bicubic patch
};

/// How the local-blend solver weighs the four cells, in each direction, that have a say in a control point.
/// These are the schemes 1 to 4 of Tekumalla's thesis.
enum class BlendScheme { equal, middle_two, at_node, at_span_middles };

enum class Weights {
  none,
  evolve,  ///< makes the surfaces rational, with weights that an evolution strategy finds
};

/// How a network is divided into patches.
enum class Layout {
  automatic,
  simplify,  ///< by simplifying the mesh; the other methods fall back on this one, with a warning
  field,     ///< along the directions of curvature
  spectral,  ///< along the Morse-Smale complex of a vibration mode
};

/// How the points of each patch of a network get their (u, v).
enum class Regularization {
  relaxed,   ///< as the layout's relaxation leaves them
  geodesic,  ///< from a grid of geodesics between two opposite sides, as Branch, Prieto and Boulanger have it
};

/// Which edges of a network are kept sharp.
struct Creases {
  bool find = true;             ///< if not, every seam is smooth
  std::optional<double> angle;  ///< the least bend of a crease, in degrees; by default the scan decides
};

/// The point of the scan that becomes the model's origin.
struct Origin {
  std::optional<Vec3> point;  ///< by default the centre of the scan's bounding box
};

/// Takes (x, y, z, 1) in the scan to the same in the model.
using RigidMotion = Eigen::Matrix<double, 4, 4, Eigen::RowMajor | Eigen::DontAlign>;

/// The points x with normal . x = offset.
struct MirrorPlane {
  Vec3 normal = Vec3::UnitX();
  double offset = 0;
};

/// Asks for a model that is its own mirror image.
struct Symmetry {
  std::optional<MirrorPlane> plane;  ///< in the scan's coordinates; by default it is sought
};

struct FitOptions {
  /// By default the larger of 0.1% of the diagonal and three times the scan's noise, far outliers aside.
  std::optional<Length> tolerance;
  double outliers_pct = 1;  ///< the share of points that may lie beyond the tolerance; 0 makes it a maximum
  Shape shape = Shape::automatic;
  Holes holes = Holes::automatic;
  Unit unit = Unit::millimetre;

  std::array<int, 2> degree{3, 3};  ///< in u and v; a network is always bicubic
  /// The exact size of the net. By default it grows until the tolerance holds. For a network: square, at least 7 x 7,
  /// and counted for each patch before its seams add their knots.
  std::optional<std::array<int, 2>> control_points;
  Fairing fairing = Fairing::thin_plate;
  double smoothing = 1;  ///< multiplies the automatic weight of the fairing; positive
  Solver solver = Solver::global;
  BlendScheme blend_scheme = BlendScheme::at_node;
  Weights weights = Weights::none;

  Parameterization parameterization = Parameterization::automatic;
  std::optional<Vec3> axis;  ///< the plane's normal, or the direction of the cylinder's axis

  /// Four curves in any order and direction, which become the sides of one untrimmed patch. A curve of degree 1 stands
  /// for the smooth curve through its points.
  std::vector<Curve3> boundary;
  /// Four points on the scan's outline, at which it is cut into such curves. With more, it is mapped to a polygon.
  std::vector<Vec3> corners;
  double base_points_pct = 30;                 ///< the share of the points that a base surface is fitted to
  std::optional<std::array<int, 2>> base_net;  ///< the base surface's net; for a dynamic one, its largest grid
  int base_rounds = 1;                         ///< how often it is fitted, each time from the last one's parameters
  bool untrimmed = false;                      ///< extend the data to a whole four-sided patch, in place of trimming
  std::optional<Length> thin;                  ///< fit only as many points as show the shape to this accuracy

  Layout layout = Layout::automatic;
  int patches = 0;  ///< a network's target count; 0 lets the shape decide
  Creases creases;

  int threads = 0;  ///< 0 is one for each core; the result is the same for any number
  unsigned seed = 1;
  ProgressCallback progress;

  std::optional<Origin> origin;  ///< by default the model lies where the scan does

  double budget = 1;  ///< multiplies the work that the search for a model may take

  bool align = false;  ///< put the model on its own axes; `FitResult::transform` gives the motion
  /// Make a part's sizes multiples of this length, and its angles whole degrees, wherever the tolerance still holds.
  std::optional<double> round;

  /// Join a network's patches into few large faces. That is also done if no option asks for a network, a net of a given
  /// size, or weights.
  bool merge = false;
  std::optional<Symmetry> symmetry;
  /// Make a solid wall of this thickness on the scan's outer side, or on its inner side if negative.
  std::optional<double> thicken;
  Regularization regularize = Regularization::relaxed;
};

/// True distances from every point of the scan to the trimmed model.
struct Deviation {
  double mean = 0, rms = 0, max = 0;
  double within_pct = 0;        ///< the share of points within the tolerance
  double needed_tolerance = 0;  ///< the least tolerance that would hold with the same share of outliers
};

/// What was made of one connected part of the scan, after any fallback.
struct BodyReport {
  Shape shape = Shape::patch;
  std::optional<Parameterization> parameterization;  ///< of a patch or a tube
  std::optional<Layout> layout;                      ///< of a network
  std::size_t faces = 0;
  bool closed = false;
};

/// A face that lies on an exact surface.
struct Feature {
  int face = 0;  ///< in the model
  SurfaceType type = SurfaceType::plane;
  Vec3 origin = Vec3::Zero();  ///< a point of a plane or of a cylinder's axis, a cone's apex, or a centre
  Vec3 axis = Vec3::UnitZ();   ///< a plane's outer normal; a cone widens along it
  double radius = 0;           ///< of a cylinder, a sphere or a torus's ring
  double minor_radius = 0;     ///< of a torus's tube
  double half_angle = 0;       ///< of a cone, in degrees
  double area = 0;
  double rms = 0, max = 0;  ///< of the distances of the points that lie on it
  /// The width of the band that holds those points, away from its edges: flatness, cylindricity.
  double form_error = 0;
};

/// A size that `FitOptions::round` has changed.
struct Rounding {
  std::string what;                  ///< "diameter", "radius", "distance" or "angle"
  std::vector<int> faces;            ///< those that have the size, or the two that it lies between
  double measured = 0, nominal = 0;  ///< lengths, or degrees
};

/// One try at a model of one body.
struct AttemptReport {
  int body = 0;  ///< counts the scan's bodies from the largest, with any that were left out
  std::string method;
  bool kept = false;   ///< its model is part of the result
  std::string reason;  ///< why it was not kept
  double seconds = 0;
  double budget_pct = 0;  ///< its share of the run's budget of work, which is the same on every run
};

struct FitResult {
  Model model;
  std::vector<BodyReport> bodies;  ///< the largest first

  std::size_t points = 0;       ///< in the scan; all are measured
  std::size_t points_used = 0;  ///< those that shaped the surface
  double diagonal = 0;
  double noise = 0;  ///< the estimated standard deviation along the normal
  double tolerance = 0;
  bool tolerance_met = false;
  Deviation deviation;
  std::vector<double> distances;  ///< from each point of the scan, in order
  double parametric_mean = 0;     ///< the mean distance from each point used to the surface at its own (u, v)

  std::vector<std::string> cleaning;  ///< what was done to the scan before fitting, a sentence for each step
  std::vector<std::string> warnings;
  std::string advice;                                   ///< what to try, if the tolerance is missed
  std::vector<std::pair<std::string, double>> seconds;  ///< by stage, in order

  std::optional<RigidMotion> transform;  ///< from the scan to the model, if they lie apart
  std::vector<std::string> reading;      ///< for the summary: a caller may copy ScanFile::reading here

  std::vector<AttemptReport> attempts;  ///< in the order in which they were made
  bool budget_spent = false;            ///< the search was cut short, and the model is the best that it had found

  std::vector<Feature> features;
  double analytic_area_pct = 0;         ///< the share of the model's area that they make up
  std::optional<double> max_from_mesh;  ///< from the model to a mesh's triangles, filled holes aside

  std::vector<Rounding> roundings;

  std::optional<MirrorPlane> symmetry_plane;  ///< in the scan's coordinates, with a unit normal
  std::optional<double> least_radius;         ///< of curvature, on any face; none if all are flat
  /// What the sampling was taken for, such as voxels or sections: a sentence for each.
  std::vector<std::string> recognised;
  std::vector<int> cavities;  ///< which of the `bodies` are sealed hollows in others, and no solids of their own
};

/// Four curves from STEP or IGES, in the given unit, or from text: blocks of x y z rows, parted by blank lines.
/// Throws InputError, naming the file and the cause.
std::vector<Curve3> read_boundary(const std::filesystem::path& path, Unit unit = Unit::millimetre);

/// Throws InputError for options that are out of range or contradict each other, as fit() would.
void check_options(const FitOptions& options);

/// Fits a model that is free of folds and crossings. It may miss the tolerance: see `tolerance_met`.
/// Throws InputError for a scan or options that cannot be used, ModelError if no such model was found, and Cancelled.
FitResult fit(const Scan& scan, const FitOptions& options = {});

}  // namespace nurbify
