// Writes one of the example scans: make_example fender|femur FILE [POINTS] [--cloud]
#include <iostream>
#include <string>
#include <vector>

#include "example_scans.h"

int main(int count, char** words) try {
  std::vector<std::string> arguments(words + 1, words + count);
  const bool bare_cloud = std::erase(arguments, "--cloud") > 0;
  if (arguments.size() < 2 || arguments.size() > 3 || (arguments[0] != "fender" && arguments[0] != "femur")) {
    std::cerr << "usage: make_example fender|femur FILE [POINTS] [--cloud]\n";
    return 2;
  }
  const std::size_t points = arguments.size() == 3 ? std::stoul(arguments[2]) : 60000;
  nurbify::Scan scan =
      arguments[0] == "fender" ? nurbify::examples::fender(points, 0.08) : nurbify::examples::femur(points, 0.01);
  if (bare_cloud) scan.triangles.clear();
  nurbify::write_scan(scan, arguments[1]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "make_example: " << error.what() << '\n';
  return 2;
}
