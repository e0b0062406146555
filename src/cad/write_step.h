#pragma once

#include <string>

#include "cad/file_geometry.h"

namespace nurbify {

/// A solid with its cavities, or one open shell.
struct ShellGroup {
  int shell;
  std::vector<int> cavities;
};

/// The text of an AP214 file with one product of that name. All after the header depends on the model alone.
/// `spline_digits` is as for StepGeometry.
std::string write_step(const Brep& brep, const FileGeometry& geometry, const std::vector<ShellGroup>& bodies, Unit unit,
                       int spline_digits, const std::string& name);

}  // namespace nurbify
