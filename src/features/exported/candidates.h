#pragma once

#include "core/progress.h"
#include "features/exported/grow.h"

namespace nurbify {

/// The curved surfaces that the facets marked in `open` could be chords of. They may overlap. Each is grown from
/// one of the `seeds`, which are open.
std::vector<Candidate> find_candidates(const Facets& facets, const std::vector<char>& open,
                                       const std::vector<char>& seeds, Grower& grower, double noise,
                                       const Progress& progress);

}  // namespace nurbify
