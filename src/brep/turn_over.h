#pragma once

#include "nurbify/model.h"

namespace nurbify {

/// Makes each face's inner side its outer one, by reversing u. Faces and edges keep their numbers.
void turn_over(Model& model);

}  // namespace nurbify
