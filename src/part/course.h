#pragma once

namespace nurbify {

/// What the mesh's border between two regions says of their edge, if one of them is a spline.
enum class Course {
  traced,  ///< the edge is somewhere near it
  drawn,   ///< its vertices lie on an edge of the drawing
  cut,     ///< it only divides one smooth surface
};

}  // namespace nurbify
