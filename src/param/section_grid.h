// The grid of a dynamic base surface: points on the crossings of its section curves.
#pragma once

#include <vector>

#include "param/four_sides.h"

namespace nurbify {

/// Point (i, j) belongs at u = i / (size[0] - 1), v = j / (size[1] - 1). A section in direction 0 runs along u.
struct SectionGrid {
  std::array<int, 2> size;
  std::vector<Vec3> points, normals;

  /// Of the k-th point on the given section.
  int index(int direction, int section, int k) const {
    return direction == 0 ? k * size[1] + section : section * size[1] + k;
  }
};

/// The surface's points and unit normals, but with the border on the sides themselves.
SectionGrid sample_grid(const Surface& surface, const Sides& sides, const std::array<int, 2>& size);

/// The bicubic through all points of a grid of at least 4 x 4.
Surface interpolate(const SectionGrid& grid);

/// Slides the inner points along the sections until they are spaced as those on the border are.
void relax(SectionGrid& grid);

struct Section {
  int direction, index;
};

/// The inner sections that somewhere lie on the wrong side of the one before or after them.
std::vector<Section> find_crossovers(const SectionGrid& grid);

/// A grid whose sections in `direction` are nearly shortest paths on the surface, and so are unlikely to cross.
SectionGrid geodesic_grid(const Surface& surface, const Sides& sides, const std::array<int, 2>& size, int direction);

/// Replaces the sections by blends of the nearest others.
void replace_sections(SectionGrid& grid, const std::vector<Section>& sections);

}  // namespace nurbify
