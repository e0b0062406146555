// What a designer holds exact between two surfaces.
#pragma once

#include <vector>

#include "features/chains.h"
#include "features/regions.h"

namespace nurbify {

struct Relation {
  enum Kind {
    parallel,
    perpendicular,
    centred,  ///< b's origin is on a's axis
    coplanar,  ///< b's origin is level with a's
    equal_size,  ///< the radius of a cylinder, a sphere or a torus's tube
    equal_angle,
    equal_ring,  ///< of two tori, or of two cones at the same height
    crossing,    ///< their axes meet
    on_ring,     ///< b, a sphere or a cylinder, carries on the tube of the torus a
    through,     ///< a passes through the origin of b
    tangent,  ///< at `point`, on a contact that runs along `direction`
    aligned,  ///< a's axis is the coordinate axis `direction`
    horned,   ///< a is a torus whose ring is as wide as its tube
  };

  Kind kind;
  int a, b;
  Vec3 point = Vec3::Zero(), direction = Vec3::Zero();
  double doubt = 0;  ///< how far the noise could move its misfit: the less, the less likely that it holds by chance
};

/// Zero where it holds. Entries that the kind does not need are always zero.
Vec3 misfit_of(const Relation& relation, const ExactSurface& a, const ExactSurface& b);

/// The derivatives of the misfit with respect to a change of a, and then of b.
Eigen::Matrix<double, 3, 14> slopes_of(const Relation& relation, const ExactSurface& a, const ExactSurface& b);

inline double& size_of(ExactSurface& surface) {
  return surface.type == SurfaceType::torus ? surface.minor_radius : surface.radius;
}

/// Those that the regions could be made to keep by moving their surfaces no more than their noise.
std::vector<Relation> find_relations(const Scan& mesh, const std::vector<Region>& regions,
                                     const std::vector<LabelChain>& chains);

/// Whether two surfaces' normals agree so nearly at a point that they were drawn tangent.
bool are_tangent_at(const ExactSurface& a, const ExactSurface& b, const Vec3& point);

}  // namespace nurbify
