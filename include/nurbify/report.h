// Results in words, as JSON and as a page to inspect.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "nurbify/clean.h"
#include "nurbify/compare.h"
#include "nurbify/fit.h"
#include "nurbify/parameterize.h"

namespace nurbify {

/// The value's name on the command line and in JSON, such as "mean-value".
std::string_view name_of(Shape value);
std::string_view name_of(Holes value);
std::string_view name_of(Unit value);
std::string_view name_of(Fairing value);
std::string_view name_of(Parameterization value);
std::string_view name_of(Layout value);
std::string_view name_of(Solver value);
std::string_view name_of(Weights value);
std::string_view name_of(SurfaceType value);
std::string_view name_of(Regularization value);

/// The value with that name, for each of the types above. Throws InputError, listing the names.
template <class Enum>
Enum value_named(std::string_view name);

/// The names of all values, parted by ", ".
template <class Enum>
std::string names_of();

/// A few lines for an engineer, without the warnings.
std::string summary(const FitResult& result);
std::string summary(const CompareResult& result);
std::string summary(const CleanResult& result);
std::string summary(const ScanFile& file);
std::string summary(const ParameterizeResult& result);

/// A line for each attempt: what was tried, its share of the time, and why it was dropped.
std::string list_attempts(const FitResult& result);

std::string to_json(const FitResult& result);
std::string to_json(const CompareResult& result);
std::string to_json(const CleanResult& result);
std::string to_json(const ScanFile& file);
std::string to_json(const ParameterizeResult& result);

struct ReportOptions {
  std::string title;    ///< such as the scan's file name
  std::string command;  ///< that repeats the run; may be empty
  int threads = 0;      ///< 0 is one for each core; the page is the same for any number
  ProgressCallback progress;
};

/// The inspection report: one HTML page with a 3-D view, which needs no network. `scan` is the one that was measured.
/// Throws InputError if it has another number of points, and Cancelled.
std::string to_html(const FitResult& result, const Scan& scan, const ReportOptions& options = {});
std::string to_html(const CompareResult& result, const Scan& scan, const ReportOptions& options = {});

/// Throws InputError, naming the path and the cause, unless a file can be made or replaced there.
void check_output_path(const std::filesystem::path& path);

/// An existing file is replaced only by a complete one. Throws InputError.
void write_text(std::string_view text, const std::filesystem::path& path);

}  // namespace nurbify
