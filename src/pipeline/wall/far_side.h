// The three ways to the far side of a wall. Each takes a thickness that is negative for the inner side.
#pragma once

#include "pipeline/body/body.h"
#include "pipeline/body/survey.h"

namespace nurbify {

struct FarSide {
  Model model;                ///< it faces as the near side does
  std::vector<Vec3> rounded;  ///< the points of the near side that are concave with a radius below the thickness
  double rounded_share = 0;   ///< of its area
};

/// With the same faces, seams and trims as a free-form body, on finer knots where it needs them.
Outcome<FarSide> far_side_over_faces(const BodyFit& near, double thickness, const Job& job, const Survey& survey);

/// With exact faces, for a closed part.
Outcome<FarSide> far_side_of_part(const BodyFit& near, double thickness, const Job& job, const Survey& survey);

/// As networks of their own, for any closed body: its thin limbs stay solid, and its narrow gaps close.
Outcome<FarSide> far_side_laid_out_anew(const BodyFit& near, double thickness, const Job& job, const Survey& survey);

}  // namespace nurbify
