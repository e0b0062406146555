// Fits random machined parts, and holds what comes back against what was built.
// usage: part_soak [--mixed] [--scan] FIRST_SEED COUNT [FOLDER]
// The folder keeps the mesh of each part that falls short.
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

// What a mixed part lacks: a Boolean cut, 90% of its exact faces or for a scan 70%, or few faces in all.
std::string mixed_shortfall(const RandomPart& part, const FitResult& result, const ImportedModel& imported,
                            bool is_scan) {
  const Box3 box = imported.bounds();
  const auto [is_valid, inside, outside] =
      imported.cut_with_box({box.min() - box.sizes(), box.center() + box.sizes() / 17});
  if (!is_valid || std::abs((inside + outside) / imported.volume() - 1) > 0.01) return "cannot be cut";
  const Recovery recovery = recovery_of(part, result, is_scan);
  if (recovery.recovered < (is_scan ? 0.7 : 0.9) * recovery.owed)
    return fmt::format("has {} of its {} exact faces", recovery.recovered, recovery.owed);
  const std::size_t faces = result.model.faces.size();
  return faces > (is_scan ? 4 : 2) * part.all_faces ? fmt::format("has {} faces", faces) : "";
}

Verdict judge(const RandomPart& part, bool is_scan, bool is_mixed, const std::filesystem::path& scratch) {
  try {
    const FitResult result = fit(part.mesh);
    write_model(result.model, {scratch}, {.tolerance = result.tolerance});
    const ImportedModel imported(scratch);
    const auto solids = std::ranges::count_if(result.bodies, &BodyReport::closed) - std::ssize(result.cavities);
    if (!imported.valid() || imported.solids() != solids) return {false, "not valid when read back"};
    if (!result.bodies[0].closed) {
      const std::string lack = shortfall(part, result);
      return {is_scan, lack.empty() ? "is open" : "is open, and " + lack};
    }
    if (solids > 1 || result.bodies.size() > part.shells) return {is_scan, "is in several bodies"};
    if (!result.tolerance_met) return {true, "misses the tolerance"};
    if (is_mixed) return {true, mixed_shortfall(part, result, imported, is_scan)};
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
  bool is_mixed = false, is_scan = false;
  for (; count > 1 && words[1][0] == '-'; --count, ++words) {
    const std::string_view flag = words[1];
    is_mixed |= flag == "--mixed";
    is_scan |= flag == "--scan";
    if (flag != "--mixed" && flag != "--scan") count = 0;
  }
  if (count < 3) return fmt::print(stderr, "usage: part_soak [--mixed] [--scan] FIRST_SEED COUNT [FOLDER]\n"), 2;
  const int first = std::stoi(words[1]), parts = std::stoi(words[2]);
  const auto scratch = std::filesystem::temp_directory_path() / fmt::format("part_soak_{}.step", getpid());
  int valid = 0, exact = 0;
  for (int seed = first; seed < first + parts; ++seed) {
    RandomPart part = random_part(seed, is_scan, is_mixed);
    if (is_scan) scan(part, seed);
    // Beforehand, so that a crash or a hang leaves it too.
    const auto kept = std::filesystem::path(count > 3 ? words[3] : "") / fmt::format("{}.ply", seed);
    if (count > 3) write_scan(part.mesh, kept);
    const Verdict verdict = judge(part, is_scan, is_mixed, scratch);
    valid += verdict.valid;
    exact += verdict.fault.empty();
    if (verdict.fault.empty() && count > 3) std::filesystem::remove(kept);
    if (verdict.fault.empty()) continue;
    fmt::print("{}: {} ({} faces: {})\n", seed, verdict.fault, part.all_faces, part.recipe);
    std::fflush(stdout);
  }
  std::filesystem::remove(scratch);
  fmt::print("Of {} parts, {} are valid and {} come back as they were built.\n", parts, valid, exact);
  return valid < parts;
}
