// Flat facets as the chords of a curved surface.
#pragma once

#include "analytic/fit_surface.h"
#include "features/exported/facets.h"

namespace nurbify {

/// A regular polygon of twelve sides or more is meant as a circle, and one of fewer as flats.
inline constexpr double widest_round_step = radians(30.5);
/// No facet of a curved face turns through more: a fillet of two facets, with room for a diagonal.
inline constexpr double widest_step = radians(65);

struct Chord {
  double turn = 0;   ///< the largest angle between its corners, as seen from the axis or by their normals
  double bow = 0;    ///< how far from the surface that turn lets it lie
  double sag = 0;    ///< how far it does, between its corners
  double slant = 0;  ///< the angle from its normal to the surface's
};
Chord chord_of(const Facets& facets, int facet, const ExactSurface& surface);

/// Whether a tessellation of the surface could hold such a facet.
inline bool is_plausible(const Chord& chord, double noise) {
  return chord.turn < widest_step && chord.slant < widest_step / 2 && chord.sag < 2.5 * chord.bow + 3 * noise;
}

/// Whether the facet lies under the surface by at most `depth`, as a chord does, though a cut has taken some of its
/// corners off the surface: programs that model with meshes leave them so.
bool is_clipped_chord(const Facets& facets, int facet, const ExactSurface& surface, double depth, double noise);

}  // namespace nurbify
