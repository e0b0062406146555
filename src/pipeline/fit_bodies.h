// The choice of a shape for each body, and the fallbacks from one surface to a network.
#pragma once

#include <functional>

#include "pipeline/body/body.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// The job, given the share of the scan's points that no body stands for.
using JobMaker = std::function<Job(double lost_share)>;

/// Cleans the scan as far as it needs, and fits each of its bodies; the largest first.
std::vector<BodyFit> fit_bodies(Scan centred, const Survey& survey, const JobMaker& job_losing);

}  // namespace nurbify
