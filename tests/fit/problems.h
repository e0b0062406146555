// What the tests of the fitter share.
#pragma once

#include "fit/fitter.h"
#include "support/random_samples.h"
#include "support/shapes.h"

namespace nurbify {

inline const Progress silent;

inline FitProblem problem_on(const shapes::Shape& shape, int count, int spans, const shapes::Keep& keep = {},
                             int degree = 3, bool periodic = false) {
  return {random_samples(shape, count, keep),
          Adjacency(1),
          {{100, 60}},
          {{even_breaks(spans), even_breaks(spans)}},
          single_face_space({degree, degree}, periodic)};
}

inline double largest_residual(const Fitter& fitter) {
  double largest = 0;
  for (const Sample& sample : fitter.samples()) largest = std::max(largest, std::abs(sample.residual));
  return largest;
}

}  // namespace nurbify
