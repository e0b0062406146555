#include "pipeline/check_options.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace nurbify {
namespace {

constexpr int max_net_side = 500, max_patch_net_side = 35, max_patches = 20000;

void require(bool holds, const std::string& message) {
  if (!holds) throw InputError(message);
}

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

void check_net(const FitOptions& options) {
  const auto [rows, columns] = *options.control_points;
  require(rows > options.degree[0] && columns > options.degree[1],
          fmt::format("--control-points must be at least {}x{} for that degree", options.degree[0] + 1,
                      options.degree[1] + 1));
  require(std::max(rows, columns) <= max_net_side,
          fmt::format("--control-points must be at most {0}x{0}", max_net_side));
}

bool is_well_formed(const Curve3& curve) {
  const Knots& knots = curve.knots;
  return knots.degree >= 1 && knots.degree <= max_degree && knots.count() > knots.degree &&
         curve.points.size() == knots.count() && std::ranges::is_sorted(knots.values) &&
         is_positive(knots.end() - knots.start()) &&
         (curve.weights.empty() || curve.weights.size() == curve.points.size()) &&
         std::ranges::all_of(curve.weights, is_positive) &&
         std::ranges::all_of(curve.points, [](const Vec3& point) { return point.allFinite(); });
}

void check_patch_options(const FitOptions& options) {
  using enum Parameterization;
  const Parameterization method = options.parameterization;
  require(options.boundary.empty() || options.corners.empty(), "give --boundary or --corners, not both");
  require(std::ranges::all_of(options.boundary, is_well_formed),
          "a boundary curve's knots, points and weights do not agree");
  require(options.corners.empty() || options.corners.size() >= 4,
          fmt::format("--corners has {} point(s), where a patch needs 4 or more", options.corners.size()));
  require(options.corners.size() <= 4 || method < coons, "a base surface has four sides, and so takes four --corners");
  if (asks_for_four_sides(options)) {
    require(options.shape != Shape::tube, "four sides make a patch, not a tube");
    require(method != plane && method != cylinder && !options.axis,
            "a projection onto a plane or a cylinder cannot follow four given sides");
    require(std::ranges::min(options.degree) >= 2, "a patch with four given sides needs --degree 2 or more");
  }
  require(options.shape != Shape::tube || method != meshless, "--parameterization meshless makes a patch, not a tube");
  require(options.base_points_pct > 0 && options.base_points_pct <= 100,
          "--base-points must be a percentage above 0, up to 100");
  require(options.base_rounds >= 1 && options.base_rounds <= 20, "--base-rounds must be from 1 to 20");
  if (options.base_net)
    require(std::ranges::min(*options.base_net) >= 4 && std::ranges::max(*options.base_net) <= 100,
            "--base-net must be from 4x4 to 100x100");
  require(!options.thin || is_positive(options.thin->value), "--thin must be a positive length or percentage");
  require(options.solver == Solver::global || options.degree == std::array{3, 3},
          "--solver local-blend is always of --degree 3");
}

void check_symmetry(const FitOptions& options) {
  if (const std::optional<MirrorPlane>& plane = options.symmetry->plane)
    require(is_positive(plane->normal.norm()) && std::isfinite(plane->offset),
            "--symmetry must be none, auto, or a finite plane whose normal is not zero");
  require(options.shape != Shape::part, "--symmetry makes free-form faces, and cannot go with --shape part");
  require(!asks_for_four_sides(options) && !options.untrimmed, "--symmetry cannot keep a patch's four sides");
  require(options.weights == Weights::none, "--symmetry cannot go with --weights");
}

}  // namespace

void check_network_options(const FitOptions& options) {
  require(options.degree == std::array{3, 3}, "a network of patches is always of --degree 3");
  if (!options.control_points) return;
  const auto [rows, columns] = *options.control_points;
  require(
      rows == columns && rows >= 7 && rows <= max_patch_net_side,
      fmt::format("for a network of patches --control-points must be square, from 7x7 to {0}x{0}", max_patch_net_side));
}

bool asks_for_network(const FitOptions& options) {
  return options.shape == Shape::network || options.layout != Layout::automatic || options.patches > 0 ||
         options.regularize != Regularization::relaxed;
}

bool asks_for_one_surface(const FitOptions& options) {
  return options.shape == Shape::patch || options.shape == Shape::tube ||
         options.parameterization != Parameterization::automatic || options.axis || asks_for_four_sides(options) ||
         options.untrimmed || options.thin || options.solver != Solver::global;
}

bool merges_patches(const FitOptions& options) {
  return options.merge || (!asks_for_network(options) && !options.control_points && options.weights == Weights::none);
}

bool allows_part(const FitOptions& options) {
  return !asks_for_network(options) && !asks_for_one_surface(options) && !options.control_points &&
         options.degree == std::array{3, 3} && options.weights == Weights::none && options.creases.find &&
         !options.creases.angle && !options.symmetry;
}

bool asks_for_four_sides(const FitOptions& options) {
  return !options.boundary.empty() || !options.corners.empty() || options.parameterization >= Parameterization::coons;
}

void check_options(const FitOptions& options) {
  require(!options.tolerance || is_positive(options.tolerance->value),
          "--tolerance must be a positive length or percentage");
  require(options.outliers_pct >= 0 && options.outliers_pct <= 50, "--outliers must be a percentage from 0 to 50");
  for (const int degree : options.degree)
    require(degree >= 1 && degree <= max_degree, fmt::format("--degree must be from 1 to {}", max_degree));
  if (options.control_points) check_net(options);
  require(options.smoothing >= 1e-4 && options.smoothing <= 1e8,
          "--smoothing must be from 1e-4 to 1e8; 1 is the automatic weight");
  require(!options.axis || is_positive(options.axis->norm()), "--axis must be a direction, not zero");
  require(!options.axis || options.parameterization != Parameterization::mean_value,
          "--axis has no meaning for --parameterization mean-value");
  require(options.shape != Shape::tube || options.parameterization != Parameterization::plane,
          "a tube cannot have --parameterization plane");
  require(options.patches >= 0 && options.patches <= max_patches,
          fmt::format("--patches must be from 1 to {}", max_patches));
  require(!options.creases.angle || (*options.creases.angle >= 5 && *options.creases.angle < 180),
          "--creases must be an angle from 5 to under 180 degrees");
  require(options.layout != Layout::spectral || !options.creases.angle,
          "--layout spectral makes every seam smooth, and cannot keep --creases");
  require(is_positive(options.budget), "--budget must be a positive number; 1 is the usual work");
  require(!options.origin || !options.origin->point || (options.origin->point->array().abs() < 1e100).all(),
          "--origin must be centre, or a finite point");
  require(!options.round || is_positive(*options.round), "--round must be a positive length");
  require(!options.merge || !asks_for_one_surface(options),
          "--merge joins the patches of a network, but the other options ask for one surface");
  require(!options.merge || options.weights == Weights::none, "--merge cannot join patches that have --weights");
  require(!options.thicken || is_positive(std::abs(*options.thicken)), "--thicken must be a length other than 0");
  if (options.symmetry) check_symmetry(options);
  require(options.threads >= 0, "--threads must not be negative");
  require(!asks_for_network(options) || !asks_for_one_surface(options),
          "--shape network, --layout, --regularize and --patches ask for a network, but the other options ask for one "
          "surface");
  require(options.shape != Shape::part || allows_part(options),
          "--shape part asks for exact faces, but the other options ask for free-form ones");
  require((options.shape != Shape::loft && options.shape != Shape::wall) || allows_part(options),
          "--shape loft and --shape wall choose their own surfaces, which the other options would shape");
  if (asks_for_network(options)) check_network_options(options);
  check_patch_options(options);
}

}  // namespace nurbify
