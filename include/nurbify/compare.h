// The deviation of a scan from any CAD model.
#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// All faces of a STEP or IGES file, placed as its assemblies place them and scaled to the given unit, without seams.
/// B-spline surfaces are copied. Any other kind becomes a spline within a billionth of the face's size.
/// Throws InputError, naming the file and the cause.
Model read_model(const std::filesystem::path& path, Unit unit = Unit::millimetre);

struct CompareOptions {
  std::optional<Length> tolerance;  ///< by default the one that fit() would choose
  double outliers_pct = 1;          ///< the share of points that may lie beyond the tolerance; 0 makes it a maximum
  int threads = 0;                  ///< 0 is one for each core; the result is the same for any number
  ProgressCallback progress;
  std::optional<Origin> origin;  ///< for a model that was fitted with one
  bool align = false;            ///< moves the scan onto the model first, from any pose
};

/// Of the points that are nearest to one face.
struct FaceDeviation {
  int face = 0;
  std::size_t points = 0;
  double mean = 0, farthest = 0;  ///< signed
  double rms = 0, within_pct = 0;
};

struct CompareResult {
  Model model;
  double diagonal = 0;  ///< of the scan
  double tolerance = 0;
  bool tolerance_met = false;
  Deviation deviation;
  std::vector<double> signed_distances;  ///< from each point of the scan, in order; positive on a face's outer side

  std::vector<std::string> warnings;
  std::vector<std::pair<std::string, double>> seconds;  ///< by stage, in order

  std::optional<RigidMotion> transform;  ///< from the scan to the model, if they lie apart
  std::vector<std::string> reading;      ///< for the summary: a caller may copy ScanFile::reading here

  std::vector<FaceDeviation> face_deviations;  ///< of each face that has points, the one with the farthest first
};

/// Throws InputError for options that are out of range, as compare() would.
void check_options(const CompareOptions& options);

/// Measures each point to the trimmed faces, where they stand unless `origin` or `align` moves the scan.
/// Throws InputError for a scan or options that cannot be used, ModelError for a malformed model, and Cancelled.
CompareResult compare(const Scan& scan, Model model, const CompareOptions& options = {});

/// Writes the scan as binary PLY, each point with its signed distance and the report's colour for it.
/// Throws InputError.
void write_coloured_scan(const Scan& scan, const CompareResult& result, const std::filesystem::path& path);

}  // namespace nurbify
