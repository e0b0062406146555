// STEP and IGES. No other module sees Open CASCADE.
#pragma once

#include <memory>
#include <string>

#include "nurbify/model.h"

namespace nurbify {

/// A model that the CAD kernel has found valid. Any thread may make and use one.
class CadModel {
 public:
  /// The model must pass check_model(). `tolerance` is that of the fit, in the model's unit: edges lie within half a
  /// percent of it from their faces. Throws ModelError for a model that is not valid.
  CadModel(const Model& model, double tolerance);
  ~CadModel();

  /// The text of an AP214 file with one product of that name. All after the header depends on the model alone.
  std::string step(const std::string& name) const;

  /// The text of an IGES 5.3 file with a trimmed surface (type 144) for each face.
  std::string iges(const std::string& name) const;

 private:
  struct Shape;
  std::unique_ptr<const Shape> shape_;
};

}  // namespace nurbify
