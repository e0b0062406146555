// Writes the scan of a random machined part, with about so many triangles.
// usage: scan_part SEED TRIANGLES FILE
#include <fmt/core.h>

#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "support/scanner.h"

int main(int count, char** words) {
  using namespace nurbify;
  if (count != 4) return fmt::print(stderr, "usage: scan_part SEED TRIANGLES FILE\n"), 2;
  const Scan part = random_part(std::stoi(words[1]), true).mesh;
  // A surface in any pose crosses one and a half edges of the grid for each square of it, and each gives two triangles.
  const double spacing = std::sqrt(3 * surface_area(part) / std::stod(words[2])) / diagonal(part);
  write_scan(scanned(part, {.spacing = spacing}), words[3]);
}
