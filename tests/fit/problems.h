// What the tests of the fitter share.
#pragma once

#include "core/random.h"
#include "fit/fitter.h"
#include "support/shapes.h"

namespace nurbify {

inline const Progress silent;

inline FitProblem problem_on(const shapes::Shape& shape, int count, int spans, const shapes::Keep& keep = {},
                             int degree = 3, bool periodic = false) {
  FitProblem problem{{},
                     Adjacency(1),
                     {{100, 60}},
                     {{even_breaks(spans), even_breaks(spans)}},
                     single_face_space({degree, degree}, periodic)};
  for (int i = 0; i < count; ++i) {
    const Vec2 uv(random_unit(i, 1), random_unit(i, 2));
    if (!keep || keep(uv.x(), uv.y())) problem.samples.push_back({shape(uv.x(), uv.y()), {0, uv}});
  }
  return problem;
}

inline double largest_residual(const Fitter& fitter) {
  double largest = 0;
  for (const Sample& sample : fitter.samples()) largest = std::max(largest, std::abs(sample.residual));
  return largest;
}

}  // namespace nurbify
