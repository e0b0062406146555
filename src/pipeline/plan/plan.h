// What is tried for one body, and in what order.
#pragma once

#include "pipeline/plan/journal.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// The best valid model that the job's budget allows. The attempts go into the journal, under the body's number.
Outcome<BodyFit> follow_plan(Trial& trial, int number, Journal& journal);

}  // namespace nurbify
