// Writes a random machined part: as a CAD program would save it, or scanned with about so many triangles.
// For a scan it prints the tolerance that the part itself needs, to hold 99% of the scan's points.
// usage: make_part [--mixed] SEED FILE [TRIANGLES]
#include <fmt/core.h>

#include "core/statistics.h"
#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "mesh/triangle_tree.h"
#include "support/scanner.h"

int main(int count, char** words) {
  using namespace nurbify;
  const bool is_mixed = count > 1 && std::string_view(words[1]) == "--mixed";
  if (is_mixed) --count, ++words;
  if (count != 3 && count != 4) return fmt::print(stderr, "usage: make_part [--mixed] SEED FILE [TRIANGLES]\n"), 2;
  const bool is_scan = count == 4;
  const Scan part = random_part(std::stoi(words[1]), is_scan, is_mixed).mesh;
  if (!is_scan) return write_scan(part, words[2]), 0;
  // A surface in any pose crosses one and a half edges of the grid for each square of it, and each gives two triangles.
  const Scan scan =
      scanned(part, {.spacing = std::sqrt(3 * surface_area(part) / std::stod(words[3])) / diagonal(part)});
  write_scan(scan, words[2]);
  const TriangleTree tree(part);
  std::vector<TriangleTree::Hit> hits;
  std::vector<double> distances;
  for (const Vec3& point : scan.points) {
    tree.find_nearest(point, 0, hits);
    distances.push_back(hits[0].distance);
  }
  fmt::print("{}\n", quantile(std::move(distances), 0.99));
}
