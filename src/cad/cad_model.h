// STEP and IGES. No other module sees Open CASCADE.
#pragma once

#include <memory>
#include <string>

#include "cad/file_geometry.h"

namespace nurbify {

/// A model as the CAD kernel sees it. Any thread may make and use one.
class CadModel {
 public:
  /// The B-rep must outlive it. `tolerance` is that of the fit, in the model's unit: edges lie within half a percent of
  /// it from their faces, or a fiftieth between exact faces. Throws ModelError if the kernel fails.
  CadModel(const Brep& brep, Unit unit, double tolerance);
  ~CadModel();

  /// What makes it invalid. It can be written only if there is nothing.
  const std::vector<Flaw>& flaws() const;

  /// The flaws that it has once the kernel has read its STEP file. The reader heals what it takes for faults, and may
  /// spoil a face whose edges touch or have gaps. It takes longer than all else, so a model with neither is not read.
  /// The reader may also redraw an edge, and so open a gap wider than `widest_gap`.
  std::vector<Flaw> flaws_on_reading(double widest_gap = HUGE_VAL) const;

  /// The text of an AP214 file with one product of that name. All after the header depends on the model alone.
  std::string step(const std::string& name) const;

  /// The text of an IGES 5.3 file: a trimmed surface (type 144) for each face, or a B-rep (186) if any is exact.
  std::string iges(const std::string& name) const;

 private:
  struct Shape;
  std::unique_ptr<Shape> shape_;
};

}  // namespace nurbify
