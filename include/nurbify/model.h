// CAD models: trimmed NURBS faces, the seams that join them, and their files.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "nurbify/exact.h"
#include "nurbify/nurbs.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Open curves in a surface's (u, v) plane, each starting where the last one ends, with the face on their left.
/// The chain is closed. On a surface that is periodic in u, the curves may lie in any period, and a loop that goes
/// round the tube ends one period from where it starts.
using TrimLoop = std::vector<Curve2>;

/// The edge that a trim curve runs along. Two trim curves with the same `edge` are joined there. Both have the edge's
/// domain [a, b] and its parameter t, or a + b - t if `reversed`.
struct EdgeUse {
  int edge = -1;  ///< any number that names it in the model; negative if it is joined to nothing
  bool reversed = false;
  bool crease = false;             ///< if not, the faces have the same tangent plane along it
  std::optional<EdgeCurve> curve;  ///< in space; none for a pole, where a whole trim curve is one point
};

/// One connected piece of a surface, which may be periodic in u but not in v. Its outer side is the surface's normal.
struct Face {
  Surface surface;
  /// None: the whole surface. Otherwise the outline (for a tube, its two rims) and then the holes.
  std::vector<TrimLoop> loops;

  /// What `surface` follows at the same (u, v), to about a billionth of its size. If a program has moved the control
  /// points, this and the edges' curves move with them where they can, and are otherwise passed over.
  std::optional<ExactSurface> exact;
  std::vector<std::vector<EdgeUse>> edges;  ///< none, or one for each curve of each loop
};

/// Sides count anticlockwise round the domain: 0 is v = start, 1 is u = end, 2 is v = end, 3 is u = start.
/// Side k runs from corner k to corner k + 1.
struct FaceSide {
  int face = -1;
  int side = 0;

  bool operator==(const FaceSide&) const = default;
};

/// Two whole sides of untrimmed faces on [0, 1]^2 that are one curve: the point a share t along `a` is the point a
/// share 1 - t along `b`.
struct Seam {
  FaceSide a, b;
  bool crease = false;  ///< if not, the faces have the same tangent plane all along the seam
};

/// Faces joined by seams or edges form a shell. A closed shell is a solid or, if it faces inward, a cavity of the solid
/// round it.
struct Model {
  std::vector<Face> faces;
  std::vector<Seam> seams;
  Unit unit = Unit::millimetre;
};

/// A mesh within `tolerance` of the model, watertight across its seams.
Scan tessellate(const Model& model, double tolerance);

struct WriteOptions {
  double tolerance = 0;       ///< of the fit, which edges are far more exact than; 0 is 0.1% of the model's diagonal
  double mesh_tolerance = 0;  ///< the chord error of tessellated output; 0 is a fifth of `tolerance`
  ProgressCallback progress;
};

/// Throws InputError unless the extension names a model format and the file's folder can be written to.
void check_model_path(const std::filesystem::path& path);

/// Checks the model in a CAD kernel and writes it to each path: .step, .stp, .igs and .iges are exact; .stl, .obj and
/// .ply are tessellations. No existing file is touched until all are complete.
/// Throws InputError for a path that cannot be written, and ModelError for a model that is not valid.
void write_model(const Model& model, const std::vector<std::filesystem::path>& paths, const WriteOptions& options = {});

}  // namespace nurbify
