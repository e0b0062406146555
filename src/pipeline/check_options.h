// What the options ask for, beyond check_options().
#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// Any option that says how to make free-form faces asks for them.
bool allows_part(const FitOptions& options);

bool asks_for_network(const FitOptions& options);
bool merges_patches(const FitOptions& options);
bool asks_for_one_surface(const FitOptions& options);
bool asks_for_four_sides(const FitOptions& options);

/// Throws InputError for options that a network cannot honour.
void check_network_options(const FitOptions& options);

}  // namespace nurbify
