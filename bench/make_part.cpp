// Writes a random machined part: as a CAD program would save it, or scanned with about so many triangles.
// usage: make_part [--mixed] SEED FILE [TRIANGLES]
#include <fmt/core.h>

#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "support/scanner.h"

int main(int count, char** words) {
  using namespace nurbify;
  const bool is_mixed = count > 1 && std::string_view(words[1]) == "--mixed";
  if (is_mixed) --count, ++words;
  if (count != 3 && count != 4) return fmt::print(stderr, "usage: make_part [--mixed] SEED FILE [TRIANGLES]\n"), 2;
  const bool is_scan = count == 4;
  Scan part = random_part(std::stoi(words[1]), is_scan, is_mixed).mesh;
  // A surface in any pose crosses one and a half edges of the grid for each square of it, and each gives two triangles.
  if (is_scan)
    part = scanned(part, {.spacing = std::sqrt(3 * surface_area(part) / std::stod(words[3])) / diagonal(part)});
  write_scan(part, words[2]);
}
