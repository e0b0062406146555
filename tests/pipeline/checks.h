// What the tests of the whole pipeline share.
#pragma once

#include <gmock/gmock.h>

#include "kernel/imported_model.h"
#include "nurbify/nurbify.h"
#include "support/scratch_folder.h"
#include "support/shapes.h"

namespace nurbify {

inline ImportedModel exported(const FitResult& result, const std::string& name = "model.step") {
  const ScratchFolder folder;
  write_model(result.model, {folder / name}, {.tolerance = result.tolerance});
  return ImportedModel(folder / name);
}

inline void expect_refusal(const Scan& scan, const FitOptions& options, const std::string& cause) {
  EXPECT_THAT([&] { fit(scan, options); }, testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
}

inline std::size_t control_points_of(const Model& model) {
  std::size_t count = 0;
  for (const Face& face : model.faces) count += face.surface.points.size();
  return count;
}

}  // namespace nurbify
