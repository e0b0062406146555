#include "pipeline/centred_options.h"

#include "scan/scales.h"

namespace nurbify {

FitOptions in_centred_frame(FitOptions options, const Survey& survey, double diagonal) {
  for (std::optional<Length>* length : {&options.tolerance, &options.thin})
    if (*length) *length = Length{(*length)->resolve(diagonal) / survey.size};
  if (!options.tolerance) options.tolerance = Length{resolved_detail(1, survey.noise.sigma)};
  for (Vec3& corner : options.corners) corner = (corner - survey.centre) / survey.size;
  for (Curve3& curve : options.boundary)
    for (Vec3& point : curve.points) point = (point - survey.centre) / survey.size;
  if (options.symmetry && options.symmetry->plane) {
    MirrorPlane& plane = *options.symmetry->plane;
    plane = {plane.normal.normalized(),
             (plane.offset - plane.normal.dot(survey.centre)) / plane.normal.norm() / survey.size};
  }
  return options;
}

}  // namespace nurbify
