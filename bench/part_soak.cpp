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

// By turns a plain mesh, a bare cloud, a warped mesh, and a mesh with shadows.
void scan(RandomPart& part, int seed) {
  Scanner scanner{.spacing = 3e-3, .seed = static_cast<unsigned>(seed)};
  if (seed % 4 == 2) scanner.warp = 2e-4;
  if (seed % 4 == 3) scanner.views = views_all_round();
  part.mesh = seed % 4 == 1 ? sampled(part.mesh, scanner) : scanned(part.mesh, scanner);
  part.recipe += std::array{"", "; cloud", "; warped", "; shadows"}[seed % 4];
}

Verdict judge(const RandomPart& part, bool is_scan, const std::filesystem::path& scratch) {
  try {
    const FitResult result = fit(part.mesh);
    write_model(result.model, {scratch}, {.tolerance = result.tolerance});
    const ImportedModel imported(scratch);
    const auto closed = std::ranges::count_if(result.bodies, &BodyReport::closed);
    if (!imported.valid() || imported.solids() != closed) return {false, "not valid when read back"};
    if (closed != 1 || result.bodies.size() > 1) return {is_scan, "is open, or in several bodies"};
    if (!result.tolerance_met) return {true, "misses the tolerance"};
    if (is_scan) return {true, shortfall(part, result)};
    if (std::abs(imported.volume() / part.volume - 1) > 0.002) return {true, "has another volume"};
    return {true, difference(part, result)};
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
    if (is_scan) scan(part, seed);
    // Beforehand, so that a crash or a hang leaves it too.
    const auto kept = std::filesystem::path(count > 3 ? words[3] : "") / fmt::format("{}.ply", seed);
    if (count > 3) write_scan(part.mesh, kept);
    const Verdict verdict = judge(part, is_scan, scratch);
    valid += verdict.valid;
    exact += verdict.fault.empty();
    if (verdict.fault.empty() && count > 3) std::filesystem::remove(kept);
    if (verdict.fault.empty()) continue;
    fmt::print("{}: {} ({} faces: {})\n", seed, verdict.fault, part.faces.size(), part.recipe);
    std::fflush(stdout);
  }
  std::filesystem::remove(scratch);
  fmt::print("Of {} parts, {} are valid and {} come back as they were built.\n", parts, valid, exact);
  return valid < parts;
}
