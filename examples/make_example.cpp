// Writes one of the example scans or parts.
#include <iostream>
#include <string>
#include <vector>

#include "example_parts.h"
#include "example_scans.h"
#include "nurbify/nurbify.h"

namespace {

constexpr const char* usage =
    "usage: make_example fender|femur|scanned-bracket FILE [POINTS] [--cloud]\n"
    "       make_example bracket|limb|ct-femur FILE\n"
    "       make_example plate FILE [HOLES]";

// A scanner sees the round part, and not the chords of its export.
nurbify::Scan smooth_bracket() { return nurbify::tessellate(nurbify::fit(nurbify::examples::bracket()).model, 0.002); }

nurbify::Scan example(const std::vector<std::string>& arguments) {
  if (arguments.size() < 2 || arguments.size() > 3) throw nurbify::InputError(usage);
  const auto count_or = [&](std::size_t usual) { return arguments.size() == 3 ? std::stoul(arguments[2]) : usual; };
  if (arguments[0] == "fender") return nurbify::examples::fender(count_or(60000), 0.08);
  if (arguments[0] == "femur") return nurbify::examples::femur(count_or(60000), 0.01);
  if (arguments[0] == "bracket") return nurbify::examples::bracket();
  if (arguments[0] == "scanned-bracket") return nurbify::examples::scan_of(smooth_bracket(), count_or(100000), 0.02);
  if (arguments[0] == "ct-femur") return nurbify::examples::stepped_femur(2);
  if (arguments[0] == "limb") return nurbify::examples::limb(0.03);
  if (arguments[0] == "plate") return nurbify::examples::perforated_plate(count_or(100));
  throw nurbify::InputError(usage);
}

}  // namespace

int main(int count, char** words) try {
  std::vector<std::string> arguments(words + 1, words + count);
  const bool bare_cloud = std::erase(arguments, "--cloud") > 0;
  nurbify::Scan scan = example(arguments);
  if (bare_cloud) scan.triangles.clear();
  nurbify::write_scan(scan, arguments[1]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "make_example: " << error.what() << '\n';
  return 2;
}
