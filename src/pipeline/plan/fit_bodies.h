// The bodies of a scan, and how they share the budget.
#pragma once

#include <functional>

#include "pipeline/body/body.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// The job, given the share of the scan's points that no body stands for.
using JobMaker = std::function<Job(double lost_share)>;

struct FittedBodies {
  std::vector<BodyFit> fits;  ///< the largest first
  std::vector<AttemptReport> attempts;
  bool budget_spent = false;
};

/// Cleans the scan as far as it needs, and fits each of its bodies. Fails if one that matters has no valid model.
Outcome<FittedBodies> fit_bodies(Scan centred, const Survey& survey, const JobMaker& job_losing);

}  // namespace nurbify
