// The first look for a scan's faces.
#pragma once

#include <functional>
#include <optional>

#include "core/progress.h"
#include "features/scanned/choose_surface.h"

namespace nurbify {

struct Growth {
  Choice choice;
  std::vector<int> vertices;
};

/// May give the face more vertices. False ends the search.
using GrowthVisitor = std::function<bool(Growth&)>;

/// Covers the scan with faces, meant or not, from its smoothest place on.
void grow_each_face(const Samples& samples, const GrowthVisitor& visit, const Progress& progress);

struct Cores {
  std::vector<ExactSurface> surfaces;
  std::vector<int> of_vertex;  ///< -1 on blunted edges, and wherever else no surface fits
};

/// On the vertices that `open` marks. Nothing if much of the scan is free-form.
std::optional<Cores> grow_faces(const Samples& samples, const std::vector<char>& open, const Progress& progress);

}  // namespace nurbify
