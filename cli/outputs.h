// Where results and errors go, for all commands.
#pragma once

#include <iostream>

#include "arguments.h"

namespace nurbify::cli {

/// Finds out before the work, not after it, that a result could not be written or would destroy an input.
void check_destinations(const Arguments& arguments);

/// The library does not know which file a scan came from, so its errors get the name here.
template <class Work>
auto about_file(const std::filesystem::path& path, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  } catch (const ModelError& error) {
    throw ModelError(path.string() + ": " + error.what());
  }
}

/// Puts what was found on reading the scan before the result's own words.
template <class Result>
void add_file_notes(const ScanFile& file, Result& result) {
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  result.reading = file.reading;
}

/// Prints the warnings, and the summary or the JSON.
template <class Result>
void publish(const Result& result, const Arguments& arguments) {
  for (const std::string& warning : result.warnings) std::cerr << "nurbify: warning: " << warning << '\n';
  if (arguments.json == "-") {
    std::cout << to_json(result);
    return;
  }
  if (!arguments.json.empty()) write_text(to_json(result), arguments.json);
  if (arguments.quiet) return;
  std::cout << summary(result);
  for (const std::filesystem::path& path : arguments.outputs) std::cout << "Wrote      " << path.string() << '\n';
  for (const std::filesystem::path& path : {arguments.report, arguments.features, arguments.base_surface})
    if (!path.empty()) std::cout << "Wrote      " << path.string() << '\n';
}

}  // namespace nurbify::cli
