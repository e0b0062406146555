// Fits random machined parts, and holds what comes back against what was built.
// usage: part_soak [--scan] FIRST_SEED COUNT [FOLDER]; the folder keeps the mesh of each part that falls short.
#include <fmt/core.h>
#include <unistd.h>

#include "kernel/imported_model.h"
#include "kernel/random_part.h"
#include "support/scanner.h"

namespace nurbify {
namespace {

struct Verdict {
  bool valid = false;
  std::string fault;
};

Verdict judge(const RandomPart& part, double accuracy, const std::filesystem::path& scratch) {
  try {
    const FitResult result = fit(part.mesh);
    write_model(result.model, {scratch}, {.tolerance = result.tolerance});
    const ImportedModel imported(scratch);
    if (!imported.valid() || imported.solids() != 1) return {false, "not one valid solid when read back"};
    if (!result.tolerance_met) return {true, "misses the tolerance"};
    if (std::abs(imported.volume() / part.volume - 1) > 20 * accuracy) return {true, "has another volume"};
    return {true, difference(part, result, accuracy)};
  } catch (const Error& error) {
    return {false, error.what()};
  }
}

}  // namespace
}  // namespace nurbify

int main(int count, char** words) {
  using namespace nurbify;
  const bool is_scan = count > 1 && std::string_view(words[1]) == "--scan";
  count -= is_scan;
  words += is_scan;
  if (count < 3) return fmt::print(stderr, "usage: part_soak [--scan] FIRST_SEED COUNT [FOLDER]\n"), 2;
  const int first = std::stoi(words[1]), parts = std::stoi(words[2]);
  const auto scratch = std::filesystem::temp_directory_path() / fmt::format("part_soak_{}.step", getpid());
  int valid = 0, exact = 0;
  for (int seed = first; seed < first + parts; ++seed) {
    RandomPart part = random_part(seed, is_scan);
    if (is_scan) part.mesh = scanned(part.mesh, {.spacing = 3e-3, .seed = static_cast<unsigned>(seed)});
    const Verdict verdict = judge(part, is_scan ? 8e-4 : 1e-4, scratch);
    valid += verdict.valid;
    exact += verdict.fault.empty();
    if (verdict.fault.empty()) continue;
    fmt::print("{}: {} ({} faces: {})\n", seed, verdict.fault, part.faces.size(), part.recipe);
    std::fflush(stdout);
    if (count > 3) write_scan(part.mesh, std::filesystem::path(words[3]) / fmt::format("{}.ply", seed));
  }
  std::filesystem::remove(scratch);
  fmt::print("Of {} parts, {} are valid and {} have exactly the faces that were built.\n", parts, valid, exact);
  return valid < parts;
}
