// A B-rep's geometry as CAD files hold it: a curve in space for every edge, measured tolerances, clamped splines, and
// exact surfaces whose normal always points away from their axis.
#pragma once

#include "brep/brep.h"

namespace nurbify {

struct FileGeometry {
  std::vector<EdgeCurve> curves;  ///< of the edges, with their parameters
  std::vector<double> edge_tolerances, vertex_tolerances;
  std::vector<Surface> splines;  ///< of the faces that are not exact

  double widest_tolerance() const;
};

/// A place where a B-rep would not be valid in a CAD system.
struct Flaw {
  std::vector<int> faces;  ///< that meet there; none if it is a matter of the whole
  std::string message;
  bool is_of_nesting = false;  ///< the shell is sound, but is a cavity of nothing
};

/// `tolerance` is that of the fit, and no tolerance is under `finest`. Adds a flaw for each edge or vertex at which
/// faces do not meet far more closely than `tolerance`.
FileGeometry file_geometry(const Brep& brep, double tolerance, double finest, std::vector<Flaw>& flaws);

/// The coedge's curve on the file's surface: on a hollow one, u runs the other way. `v_scale` multiplies v.
Curve2 file_trim(const Brep::Face& face, const Brep::Coedge& coedge, double v_scale);

}  // namespace nurbify
