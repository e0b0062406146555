#include "pipeline/check_options.h"

#include <fmt/format.h>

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
  return options.shape == Shape::network || options.layout != Layout::automatic || options.patches > 0;
}

bool asks_for_one_surface(const FitOptions& options) {
  return options.shape == Shape::patch || options.shape == Shape::tube ||
         options.parameterization != Parameterization::automatic || options.axis;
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
  require(options.threads >= 0, "--threads must not be negative");
  require(!asks_for_network(options) || !asks_for_one_surface(options),
          "--shape network, --layout and --patches ask for a network, but the other options ask for one surface");
  if (asks_for_network(options)) check_network_options(options);
}

}  // namespace nurbify
