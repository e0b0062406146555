// The command line, parsed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "nurbify/nurbify.h"

namespace nurbify::cli {

enum class Command { none, fit, compare, clean, parameterize, info };

struct Arguments {
  Command command = Command::none;  ///< none if help or the version was asked for, and has been printed
  std::string line;                 ///< that repeats the run in a shell
  std::filesystem::path scan, model, report, features;
  std::vector<std::filesystem::path> outputs;
  std::string json;  ///< a path, "-" for standard output, or empty
  bool quiet = false, verbose = false, progress = false;

  ReadOptions read;
  FitOptions fit;  ///< parameterize and compare take their options from these
  std::filesystem::path boundary, base_surface;
  std::optional<Length> mesh_tolerance;
  CleanOptions clean;
};

/// Throws InputError for bad usage.
Arguments parse_arguments(int count, const char* const* words);

/// Reads the scan. If its file states a unit, the options take that one. Throws InputError.
ScanFile read_input(Arguments& arguments);

}  // namespace nurbify::cli
