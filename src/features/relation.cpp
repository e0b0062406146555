#include "features/relation.h"

#include "analytic/intersect.h"

namespace nurbify {
namespace {

Vec3 across_axis(const ExactSurface& surface, const Vec3& vector) {
  return {vector.dot(surface.reference), vector.dot(surface.axis.cross(surface.reference)), 0};
}

// The surfaces of a relation's members, in their order.
using Members = std::array<ExactSurface, 3>;

Members members_of(const Relation& relation, std::span<const ExactSurface> surfaces) {
  Members members;
  for (std::size_t i = 0; i < relation.members.size(); ++i) members[i] = surfaces[relation.members[i]];
  return members;
}

Vec3 misfit_between(const Relation& relation, const Members& members) {
  const ExactSurface &a = members[0], &b = members[relation.members.size() - 1];
  switch (relation.kind) {
    case Relation::parallel:
      return across_axis(a, b.axis);
    case Relation::aligned:
      return across_axis(a, relation.direction);
    case Relation::centred:
      return across_axis(a, b.origin - a.origin);
    case Relation::perpendicular:
      return {a.axis.dot(b.axis), 0, 0};
    case Relation::coplanar:
      return {a.axis.dot(b.origin - a.origin), 0, 0};
    case Relation::equal_size:
      return {size_of(a) - size_of(b), 0, 0};
    case Relation::equal_angle:
      return {a.half_angle - b.half_angle, 0, 0};
    case Relation::equal_ring:
      return {a.radius + (b.origin - a.origin).dot(a.axis) * std::tan(a.half_angle) - b.radius, 0, 0};
    case Relation::crossing:
      return {(b.origin - a.origin).dot(a.axis.cross(b.axis).normalized()), 0, 0};
    case Relation::on_ring: {
      const Vec3 centre = b.type == SurfaceType::sphere ? b.origin : Vec3(a.origin - off_axis(b, a.origin));
      return {(centre - a.origin).dot(a.axis), off_axis(a, centre).norm() - a.radius, 0};
    }
    case Relation::in_step: {
      const Vec3& middle = members[1].origin;
      return across_axis(a, b.origin - middle - Eigen::AngleAxisd(relation.value, a.axis) * (middle - a.origin));
    }
    case Relation::size:
      return {size_of(a) - relation.value, 0, 0};
    case Relation::half_angle:
      return {a.half_angle - relation.value, 0, 0};
    case Relation::distance:
      return {a.axis.dot(b.origin - a.origin) - relation.value, 0, 0};
    case Relation::angle:
      return {angle_between(a.axis, b.axis) - relation.value, 0, 0};
    default:  // horned
      return {a.radius - a.minor_radius, 0, 0};
  }
}

// A place, and weights under which the members' normals there sum to zero. The same sum of their distances is then the
// gap between them, and stays so to first order if the place moves.
struct Meeting {
  Vec3 point;
  Eigen::Vector4d weights;
};

Meeting meeting_of(const Relation& relation, std::span<const ExactSurface> all) {
  std::vector<const ExactSurface*> own;
  for (const int member : relation.members) own.push_back(&all[member]);
  if (own.size() == 2) return {contact_point(*own[0], *own[1], relation.point, relation.direction), {1, -1, 0, 0}};
  const Vec3 point =
      own.size() == 3 ? grazing_point(*own[0], *own[1], *own[2], relation.point) : common_point(own, relation.point);
  std::array<Vec3, 4> normals;
  for (std::size_t i = 0; i < own.size(); ++i) normals[i] = offset_from(*own[i], point).normal;
  if (own.size() == 3) normals[3] = normals[0].cross(normals[1]).normalized();
  Eigen::Vector4d weights;
  for (int i = 0; i < 4; ++i)
    weights[i] = (i % 2 == 0 ? 1 : -1) * normals[(i + 1) % 4].dot(normals[(i + 2) % 4].cross(normals[(i + 3) % 4]));
  return {point, weights.normalized()};
}

}  // namespace

Vec3 misfit_of(const Relation& relation, std::span<const ExactSurface> surfaces) {
  if (!relation.is_contact()) return misfit_between(relation, members_of(relation, surfaces));
  const auto [point, weights] = meeting_of(relation, surfaces);
  if (!((point - relation.point).norm() < widest_misfit)) return Vec3::Constant(HUGE_VAL);
  double gap = 0;
  for (int i = 0; i < relation.members.size(); ++i)
    gap += weights[i] * offset_from(surfaces[relation.members[i]], point).distance;
  return {gap, 0, 0};
}

std::vector<Slopes> slopes_of(const Relation& relation, std::span<const ExactSurface> surfaces) {
  std::vector<Slopes> slopes(relation.members.size(), Slopes::Zero());
  if (relation.is_contact()) {
    const auto [point, weights] = meeting_of(relation, surfaces);
    for (int i = 0; i < slopes.size(); ++i) {
      const ExactSurface& surface = surfaces[relation.members[i]];
      slopes[i].row(0) = weights[i] * gradient_of(surface, point);
    }
    return slopes;
  }
  constexpr double step = 1e-7;
  Members members = members_of(relation, surfaces);
  const Vec3 misfit = misfit_between(relation, members);
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const ExactSurface& own = surfaces[relation.members[i]];
    for (int k = 0; k < Change::RowsAtCompileTime; ++k) {
      if (!is_free(own.type, k)) continue;
      members[i] = changed(own, step * Change::Unit(k));
      slopes[i].col(k) = (misfit_between(relation, members) - misfit) / step;
    }
    members[i] = own;
  }
  return slopes;
}

}  // namespace nurbify
