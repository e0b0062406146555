// What a designer holds exact between surfaces.
#pragma once

#include <span>
#include <vector>

#include "analytic/fit_surface.h"

namespace nurbify {

/// Among the surfaces a, b, and for some kinds more.
struct Relation {
  enum Kind {
    parallel,
    perpendicular,
    centred,     ///< b's origin is on a's axis
    coplanar,    ///< b's origin is level with a's
    equal_size,  ///< the radius of a cylinder, a sphere or a torus's tube
    equal_angle,
    equal_ring,  ///< of two tori, or of two cones at the same height
    crossing,    ///< their axes meet
    on_ring,     ///< b, a sphere or a cylinder, carries on the tube of the torus a
    tangent,     ///< near `point`, on a contact that runs along `direction`
    concurrent,  ///< near `point`, four pass through one place, or the edge of two touches a third
    aligned,     ///< a's axis is the coordinate axis `direction`
    horned,      ///< a is a torus whose ring is as wide as its tube
    // Wishes, which give way to all others:
    size,        ///< of a, as for equal_size, is `value`
    half_angle,  ///< of a
    distance,    ///< of b from the parallel plane a, with its sign
    angle,       ///< between the axes
    in_step,     ///< of three parallel axes: the step to the third is that to the second, turned by `value`
  };

  Kind kind;
  std::vector<int> members;
  Vec3 point = Vec3::Zero(), direction = Vec3::Zero();
  double value = 0;
  double surprise = 0;  ///< its misfit to the first fits, in standard deviations

  bool is_wish() const { return kind >= size; }
  bool is_contact() const { return kind == tangent || kind == concurrent; }
  int a() const { return members.front(); }
  int b() const { return members.back(); }
};

/// However ill a sliver is known, it is not drawn farther than this to a relation; in radians, or diagonals.
inline constexpr double widest_misfit = 0.05;

/// Drawings themselves leave gaps as wide as this, in diagonals, between faces that are meant to touch.
inline constexpr double loosest_contact = 1e-5;

/// What a refit leaves of a contact that holds.
inline constexpr double nearly_touching = 1e-7;

/// Zero where it holds. Entries that the kind does not need are always zero.
Vec3 misfit_of(const Relation& relation, std::span<const ExactSurface> surfaces);

/// The derivatives of the misfit with respect to a change of each member.
using Slopes = Eigen::Matrix<double, 3, Change::RowsAtCompileTime>;
std::vector<Slopes> slopes_of(const Relation& relation, std::span<const ExactSurface> surfaces);

/// The radius that equal_size compares.
inline double& size_of(ExactSurface& surface) {
  return surface.type == SurfaceType::torus ? surface.minor_radius : surface.radius;
}
inline double size_of(const ExactSurface& surface) {
  return surface.type == SurfaceType::torus ? surface.minor_radius : surface.radius;
}

}  // namespace nurbify
