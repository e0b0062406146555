// Guesses at the surface under a facet, from the few vertices round it.
#pragma once

#include <optional>

#include "analytic/fit_surface.h"
#include "features/exported/arcs.h"

namespace nurbify {

/// The tori, spheres, cones and cylinders about the arc's axis through the facet of one of its half-edges or their
/// twins, in that order.
std::vector<ExactSurface> guess_about(const Facets& facets, const Arc& arc, int half_edge, double noise);

/// The cylinder that has the half-edge as a ruling, and its two facets as chords.
std::optional<ExactSurface> guess_along(const Facets& facets, int half_edge);

/// The sphere through the triangles on both sides of the half-edge.
std::optional<ExactSurface> guess_across(const Facets& facets, int half_edge);

/// Surfaces of each type that are fitted to a patch with no regular structure, and come within `noise` of it.
std::vector<ExactSurface> guess_by_normals(const Facets& facets, const std::vector<int>& patch, double noise);

}  // namespace nurbify
