// One test serves for all kinds: a relation's misfit against its standard deviation, as the two fits' covariances give
// it. Equalities are sought against the best-known member of each class, so that their number stays linear.
#include "features/relations.h"

#include <set>

#include "analytic/fit_surface.h"
#include "analytic/intersect.h"

namespace nurbify {
namespace {

// Rounding repeats along a drawing's straight lines, so a region's points count as one.
constexpr double most_deviations = 2;
// However ill a sliver is known, it is not drawn farther than this to a relation; in radians, or diagonals.
constexpr double widest_misfit = 0.02;

class RelationFinder {
 public:
  explicit RelationFinder(const std::vector<Region>& regions) : regions_(regions) {
    for (const Region& region : regions)
      covariances_.push_back(region.free_form ? ChangeMatrix::Zero().eval()
                                              : (square(region.noise) * static_cast<double>(region.support.size()) *
                                                 covariance_of(information_of(region.surface, region.support)))
                                                    .eval());
  }

  void find_directions() {
    std::vector<std::vector<int>> classes =
        classes_of(Relation::parallel, where([](const ExactSurface& s) { return s.type != SurfaceType::sphere; }));
    for (std::size_t i = 0; i < classes.size(); ++i) {
      const int first = classes[i][0];
      int nearest = 0;
      surface(first).axis.cwiseAbs().maxCoeff(&nearest);
      add({.kind = Relation::aligned, .a = first, .b = first, .direction = Vec3::Unit(nearest)});
      for (std::size_t j = 0; j < i; ++j) add({Relation::perpendicular, classes[j][0], first});
      std::vector<int> planes, round;
      for (const int member : classes[i]) (is_plane(surface(member)) ? planes : round).push_back(member);
      classes_of(Relation::coplanar, planes);
      classes_of(Relation::coplanar, of_type(SurfaceType::torus, round));
      for (const std::vector<int>& coaxial : classes_of(Relation::centred, round))
        classes_of(Relation::equal_ring, of_type(SurfaceType::cone, coaxial));
    }
  }

  void find_sizes() {
    classes_of(Relation::equal_size,
               where([](const ExactSurface& s) { return !is_plane(s) && s.type != SurfaceType::cone; }));
    classes_of(Relation::equal_angle, where([](const ExactSurface& s) { return s.type == SurfaceType::cone; }));
    const std::vector<int> tori = where([](const ExactSurface& s) { return s.type == SurfaceType::torus; });
    classes_of(Relation::equal_ring, tori);
    for (const int torus : tori) add({Relation::horned, torus, torus});
  }

  // Surfaces that touch at two points of a line, or three of a circle, touch all along it.
  void find_contacts(const Scan& mesh, const LabelChain& chain) {
    if (chain.right < 0 || regions_[chain.left].free_form || regions_[chain.right].free_form) return;
    const auto [a, b] = surface(chain.left).type == SurfaceType::sphere ? std::pair(chain.right, chain.left)
                                                                        : std::pair(chain.left, chain.right);
    if (join_axes(a, b)) return;
    const std::vector<int>& vertices = chain.vertices;
    const auto is_tangent = [&](int vertex) { return are_tangent_at(surface(a), surface(b), mesh.points[vertex]); };
    const std::size_t last = vertices.size() - 1;
    if ((is_plane(surface(a)) && is_plane(surface(b))) || !is_tangent(vertices[last / 2]) ||
        !is_tangent(vertices[(last + 1) / 2]))
      return;
    const bool closed = vertices[0] == vertices[last];
    for (const std::size_t i : std::set<std::size_t>{0, closed ? last / 3 : last / 2, closed ? 2 * last / 3 : last})
      if (is_tangent(vertices[i]))
        add({Relation::tangent, a, b, mesh.points[vertices[i]],
             mesh.points[vertices[std::min(i + 1, last)]] - mesh.points[vertices[i - (i > 0)]]});
  }

  std::vector<Relation> found() && { return std::move(found_); }

 private:
  const ExactSurface& surface(int region) const { return regions_[region].surface; }

  template <class Wanted>
  std::vector<int> where(const Wanted& wanted) const {
    std::vector<int> chosen;
    for (int i = 0; i < regions_.size(); ++i)
      if (!regions_[i].free_form && wanted(surface(i))) chosen.push_back(i);
    return chosen;
  }

  std::vector<int> of_type(SurfaceType type, std::vector<int> members) const {
    std::erase_if(members, [&](int member) { return surface(member).type != type; });
    return members;
  }

  // True if the two are one tube, which leaves them no other way to touch.
  bool join_axes(int a, int b) {
    if (surface(a).type < surface(b).type) std::swap(a, b);
    const ExactSurface &first = surface(a), &second = surface(b);
    if (is_plane(second)) return false;
    const bool is_askew = first.type != SurfaceType::sphere && second.type != SurfaceType::sphere &&
                          first.axis.cross(second.axis).norm() > 0.1;
    Relation same_size{Relation::equal_size, a, b};
    if (first.type == SurfaceType::torus && (second.type == SurfaceType::sphere || (is_askew && second.type == SurfaceType::cylinder)) &&
        test(same_size) < most_deviations && add({Relation::on_ring, a, b}))
      return true;
    if (is_askew) add({Relation::crossing, a, b});
    if (first.type == SurfaceType::sphere && second.type != SurfaceType::sphere) add({Relation::centred, b, a});
    if (first.type == SurfaceType::torus && second.type == SurfaceType::sphere) add({Relation::centred, a, b});
    return false;
  }

  // Fills in its doubt, and returns its misfit in deviations.
  double test(Relation& relation) const {
    const ExactSurface &a = surface(relation.a), &b = surface(relation.b);
    const Vec3 misfit = misfit_of(relation, a, b);
    if (!(misfit.norm() < widest_misfit)) return HUGE_VAL;
    const Eigen::Matrix<double, 3, 14> slopes = slopes_of(relation, a, b);
    double worst = 0;
    for (int k = 0; k < 3; ++k) {
      const Change of_a = slopes.row(k).head<7>(), of_b = slopes.row(k).tail<7>();
      const double deviation =
          std::sqrt(std::abs(of_a.dot(covariances_[relation.a] * of_a) + of_b.dot(covariances_[relation.b] * of_b)));
      relation.doubt = std::max(relation.doubt, deviation);
      worst = std::max(worst, std::abs(misfit[k]) / (deviation + 1e-14));
    }
    return worst;
  }

  bool add(Relation relation) {
    if (test(relation) > most_deviations) return false;
    found_.push_back(relation);
    return true;
  }

  std::vector<std::vector<int>> classes_of(Relation::Kind kind, const std::vector<int>& members) {
    std::vector<std::pair<double, int>> order;
    for (const int member : members) {
      const ChangeMatrix& covariance = covariances_[member];
      order.emplace_back(kind == Relation::parallel ? covariance(0, 0) + covariance(1, 1) : covariance.trace(), member);
    }
    std::ranges::sort(order);
    std::vector<std::vector<int>> classes;
    for (const auto& [variance, member] : order) {
      // The best known is asked first. What is far beyond the member's own doubt, the larger, needs no closer look.
      const auto joins = [&, reach = 10 * std::sqrt(variance), member = member](const std::vector<int>& others) {
        const Relation relation{kind, others[0], member};
        return misfit_of(relation, surface(others[0]), surface(member)).norm() < reach && add(relation);
      };
      const auto own = std::ranges::find_if(classes, joins);
      (own == classes.end() ? classes.emplace_back() : *own).push_back(member);
    }
    return classes;
  }

  const std::vector<Region>& regions_;
  std::vector<ChangeMatrix> covariances_;
  std::vector<Relation> found_;
};

Vec3 across_axis(const ExactSurface& surface, const Vec3& vector) {
  return {vector.dot(surface.reference), vector.dot(surface.axis.cross(surface.reference)), 0};
}

}  // namespace

bool are_tangent_at(const ExactSurface& a, const ExactSurface& b, const Vec3& point) {
  return offset_from(a, point).normal.dot(offset_from(b, point).normal) > std::cos(radians(0.4));
}

Vec3 misfit_of(const Relation& relation, const ExactSurface& a, const ExactSurface& b) {
  const auto size = [](ExactSurface surface) { return size_of(surface); };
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
      return {size(a) - size(b), 0, 0};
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
    case Relation::through:
      return {offset_from(a, b.origin).distance, 0, 0};
    case Relation::horned:
      return {a.radius - a.minor_radius, 0, 0};
    default:
      const Vec3 contact = contact_point(a, b, relation.point, relation.direction);
      if (!((contact - relation.point).norm() < widest_misfit)) return Vec3::Constant(HUGE_VAL);
      return {offset_from(a, contact).distance - offset_from(b, contact).distance, 0, 0};
  }
}

Eigen::Matrix<double, 3, 14> slopes_of(const Relation& relation, const ExactSurface& a, const ExactSurface& b) {
  Eigen::Matrix<double, 3, 14> slopes = Eigen::Matrix<double, 3, 14>::Zero();
  if (relation.kind == Relation::tangent) {  // the gap is stationary across the contact, so its moving does not count
    const Vec3 contact = contact_point(a, b, relation.point, relation.direction);
    slopes.row(0).head<7>() = gradient_of(a, contact, offset_from(a, contact));
    slopes.row(0).tail<7>() = -gradient_of(b, contact, offset_from(b, contact));
    return slopes;
  }
  constexpr double step = 1e-7;
  const Vec3 misfit = misfit_of(relation, a, b);
  for (int k = 0; k < 7; ++k) {
    if (is_free(a.type, k))
      slopes.col(k) = (misfit_of(relation, changed(a, step * Change::Unit(k)), b) - misfit) / step;
    if (is_free(b.type, k))
      slopes.col(7 + k) = (misfit_of(relation, a, changed(b, step * Change::Unit(k))) - misfit) / step;
  }
  return slopes;
}

std::vector<Relation> find_relations(const Scan& mesh, const std::vector<Region>& regions,
                                     const std::vector<LabelChain>& chains) {
  RelationFinder finder(regions);
  finder.find_directions();
  finder.find_sizes();
  for (const LabelChain& chain : chains) finder.find_contacts(mesh, chain);
  return std::move(finder).found();
}

}  // namespace nurbify
