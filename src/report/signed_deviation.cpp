#include "report/signed_deviation.h"

#include "brep/deviation.h"
#include "brep/face_surface.h"

namespace nurbify {

void project_signed(const Brep& brep, std::span<const Vec3> points, double tolerance, const Progress& progress,
                    const std::function<void(std::size_t, const SignedFoot&)>& visit) {
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  project_points(brep, points, tolerance, progress, [&](std::size_t i, const ModelProjector::Result& nearest) {
    const FaceSurface& surface = surfaces[nearest.place.face];
    const Vec3 foot = surface.point(nearest.place.uv), normal = surface.normal(nearest.place.uv);
    const bool inside = (points[i] - foot).dot(normal) < 0;
    visit(i, {nearest.place.face, foot, normal, inside ? -nearest.distance : nearest.distance});
  });
}

std::array<unsigned char, 3> deviation_colour(double tolerances) {
  struct Side {
    Vec3 at_tolerance, just_beyond, far_beyond;
  };
  static const Vec3 on_surface(110, 196, 132);
  static const Side inside{{96, 196, 245}, {44, 88, 222}, {48, 26, 128}};
  static const Side outside{{255, 222, 70}, {236, 72, 44}, {140, 14, 40}};
  const Side& side = tolerances < 0 ? inside : outside;
  const double size = std::min(std::abs(tolerances), deviation_colour_range);
  const Vec3 colour = size <= 1 ? Vec3(on_surface + size * (side.at_tolerance - on_surface))
                                : Vec3(side.just_beyond + (size - 1) * (side.far_beyond - side.just_beyond));
  const auto byte = [&](int channel) { return static_cast<unsigned char>(std::lround(colour[channel])); };
  return {byte(0), byte(1), byte(2)};
}

}  // namespace nurbify
