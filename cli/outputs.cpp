#include "outputs.h"

namespace nurbify::cli {

void check_destinations(const Arguments& arguments) {
  std::vector<std::filesystem::path> paths = arguments.outputs;
  if (!arguments.json.empty() && arguments.json != "-") paths.emplace_back(arguments.json);
  if (!arguments.base_surface.empty()) paths.push_back(arguments.base_surface);
  if (!arguments.report.empty()) paths.push_back(arguments.report);
  if (!arguments.features.empty()) paths.push_back(arguments.features);
  std::error_code ignored;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    check_output_path(*path);
    if (std::filesystem::equivalent(*path, arguments.scan, ignored))
      throw InputError(path->string() + ": the output would replace the scan itself");
    if (std::filesystem::equivalent(*path, arguments.boundary, ignored))
      throw InputError(path->string() + ": the output would replace the boundary curves");
    if (std::filesystem::equivalent(*path, arguments.model, ignored))
      throw InputError(path->string() + ": the output would replace the model itself");
    if (std::find(paths.begin(), path, *path) != path) throw InputError(path->string() + ": named as an output twice");
  }
}

}  // namespace nurbify::cli
