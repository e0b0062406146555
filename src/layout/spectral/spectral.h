#pragma once

#include "layout/layout.h"

namespace nurbify {

/// A valid, relaxed layout from the Morse-Smale complex of a Laplacian eigenfunction. It takes the same meshes as
/// simplify_layout(), but knows no creases, and fails wherever no eigenfunction gives a usable complex.
Outcome<QuadLayout> spectral_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options,
                                    const Progress& progress = {});

}  // namespace nurbify
