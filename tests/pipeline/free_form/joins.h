#pragma once

#include "pipeline/checks.h"
#include "support/seam_checks.h"

namespace nurbify {

inline void expect_smooth_solid(const FitResult& result, int euler_number) {
  const SeamErrors errors = seam_errors(result.model);
  EXPECT_LT(errors.gap, 1e-9 * result.diagonal);
  EXPECT_LT(errors.angle, 1e-6);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_EQ(model.euler_number(), euler_number);
}

}  // namespace nurbify
