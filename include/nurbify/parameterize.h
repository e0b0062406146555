// The (u, v) coordinates of a scan, without a fit.
#pragma once

#include "nurbify/fit.h"

namespace nurbify {

struct ParameterizeResult {
  std::vector<Vec2> uv;  ///< in [0, 1]^2, for each point in order
  Parameterization method = Parameterization::plane;
  bool periodic = false;                ///< u = 0 and u = 1 are the same place
  std::optional<Surface> base_surface;  ///< that the points were projected onto, by the methods that have one
  std::vector<std::string> warnings;
  std::vector<std::string> reading;  ///< for the summary: a caller may copy ScanFile::reading here
};

/// The chart that fit() would start a patch or a tube from. Throws InputError and Cancelled.
ParameterizeResult parameterize(const Scan& scan, const FitOptions& options = {});

/// Writes a header and then x,y,z,u,v for each point. Throws InputError.
void write_parameters(const Scan& scan, const ParameterizeResult& result, const std::filesystem::path& path);

}  // namespace nurbify
