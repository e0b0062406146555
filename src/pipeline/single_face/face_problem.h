// From a chart and the options to what the fitter takes.
#pragma once

#include "param/chart.h"
#include "pipeline/body/body.h"

namespace nurbify {

struct FaceProblem {
  FitProblem problem;
  std::vector<Sample> left_out;  ///< the body's points that --thin has dropped, with their homes
  std::vector<std::string> warnings;
};

FaceProblem face_problem(const Body& body, const Chart& chart, const Job& job);

/// A few even spans of about the same length both ways, for a fit to start from.
Breaks first_breaks(const Vec2& extent, bool periodic, const FitOptions& options);

/// Of the net that the options fix.
std::array<int, 2> spans_of_net(const FitOptions& options, bool periodic);

}  // namespace nurbify
