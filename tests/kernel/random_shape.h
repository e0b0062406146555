#pragma once

#include <TopoDS_Shape.hxx>
#include <string>

namespace nurbify {

/// A valid solid some 100 mm across, all of whose faces are exact. Appends how it was made to `recipe`.
TopoDS_Shape random_shape(int seed, std::string& recipe);

}  // namespace nurbify
