// The plan's attempts at a network. Each lays the mesh out anew, with smaller patches where earlier fits had trouble.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

bool may_be_network(Trial& trial);
/// And the layout method that was asked for is not `simplify`, which has steps of its own.
bool may_have_asked_layout(Trial& trial);
/// Gives up the creases. False if the mesh had none, so that the first networks were smooth already.
bool may_drop_creases(Trial& trial);
bool may_drop_creases_in_asked_layout(Trial& trial);
bool has_no_model(Trial& trial);

Attempt try_asked_layout(Trial& trial);
Attempt try_simplify_layout(Trial& trial);
/// By `simplify`, with half as many patches again each time.
Attempt try_denser_layout(Trial& trial);
/// By `simplify`, without creases, and to a tolerance that is looser each time: a surface that follows no detail has
/// nothing to fold on.
Attempt try_loose_fit(Trial& trial);

}  // namespace nurbify
