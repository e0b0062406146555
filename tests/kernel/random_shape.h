#pragma once

#include <TopoDS_Shape.hxx>
#include <string>

namespace nurbify {

/// A valid solid some 100 mm across. All its faces are exact, unless it `is_mixed`: then it may have a spline profile,
/// a loft, a sweep, letters, a thread or free-form blends. Appends how it was made to `recipe`.
TopoDS_Shape random_shape(int seed, bool is_mixed, std::string& recipe);

}  // namespace nurbify
