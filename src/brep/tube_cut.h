#pragma once

#include <vector>

#include "brep/brep.h"

namespace nurbify {

/// Lays a trimmed face on a periodic surface flat, by cutting it from rim to rim along a line of constant u, through
/// as few holes as can be. The two coedges of each stretch of the cut have the same `edge`, and all others have -1;
/// every curve runs with its loop.
/// The outline lies within one period, unless every such line meets some loop more often than it must.
/// A face that does not go round the tube is not cut. Throws ModelError if the rims are not joined by the face.
/// Of the surface, only the knots are used.
std::vector<Brep::Loop> cut_open(const Face& face);

}  // namespace nurbify
