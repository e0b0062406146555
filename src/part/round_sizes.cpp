// Each size is one more relation. Equal sizes are tied together already, so rounding each of them rounds them alike.
#include "part/round_sizes.h"

#include <map>

#include "core/sorting.h"
#include "features/find_relations.h"
#include "features/refit.h"

namespace nurbify {
namespace {

// Drafts are drawn in half degrees.
double nominal_angle(double angle) {
  const double step = radians(std::abs(std::remainder(angle, pi / 2)) < radians(3.25) ? 0.5 : 1);
  return step * std::round(angle / step);
}

std::vector<Relation> wishes_of(const std::vector<Region>& regions, double step) {
  std::vector<Relation> wishes;
  const auto wish = [&](Relation::Kind kind, std::vector<int> members, double value) {
    if (value != 0) wishes.push_back({.kind = kind, .members = std::move(members), .value = value});
  };
  std::vector<int> order;
  std::map<double, bool> has_diameter;
  for (int i = 0; i < regions.size(); ++i) {
    if (regions[i].free_form) continue;
    order.push_back(i);
    has_diameter[regions[i].surface.radius] |= is_bore_or_shaft(regions[i]);
  }
  sort_by(
      order, [&](int i) { return regions[i].area; }, Order::falling);
  std::vector<int> datums;  // the largest plane of each direction
  for (const int i : order) {
    ExactSurface surface = regions[i].surface;
    if (surface.type == SurfaceType::cone) {
      wish(Relation::half_angle, {i}, nominal_angle(surface.half_angle));
    } else if (!is_plane(surface)) {
      const double unit = has_diameter[size_of(surface)] ? step / 2 : step;
      wish(Relation::size, {i}, unit * std::round(size_of(surface) / unit));
    } else if (const auto datum = std::ranges::find_if(
                   datums, [&](int other) { return regions[other].surface.axis.cross(surface.axis).norm() < 1e-10; });
               datum != datums.end()) {
      wish(Relation::distance, {*datum, i},
           step * std::round(offset_from(regions[*datum].surface, surface.origin).distance / step));
    } else {
      // Against the first direction that it is not square to.
      const auto is_askew = [&](int other) { return std::abs(regions[other].surface.axis.dot(surface.axis)) > 1e-10; };
      if (const auto other = std::ranges::find_if(datums, is_askew); other != datums.end())
        if (const double angle = nominal_angle(angle_between(regions[*other].surface.axis, surface.axis));
            angle < 0.999 * pi)
          wish(Relation::angle, {*other, i}, angle);
      datums.push_back(i);
    }
  }
  return wishes;
}

std::vector<ExactSurface> surfaces_of(const std::vector<Region>& regions) {
  std::vector<ExactSurface> surfaces;
  for (const Region& region : regions) surfaces.push_back(region.surface);
  return surfaces;
}

}  // namespace

std::vector<Rounding> round_sizes(LabelledMesh& labelled, double step, double leeway) {
  constexpr double unchanged = 1e-11;
  std::vector<Region>& regions = labelled.regions.list;
  const std::vector<ExactSurface> measured = surfaces_of(regions);
  std::vector<Relation> relations = find_relations(
      labelled.mesh, regions, find_label_chains(labelled.mesh, labelled.regions.of_triangle), labelled.blur);
  std::erase_if(relations,
                [&](const Relation& relation) { return !(misfit_of(relation, measured).norm() < nearly_touching); });
  const std::vector<Relation> wishes = wishes_of(regions, step);
  relations.insert(relations.end(), wishes.begin(), wishes.end());
  refit_under(std::move(relations), regions, leeway);

  const std::vector<ExactSurface> nominal = surfaces_of(regions);
  std::vector<Rounding> changes;
  for (const Relation& wish : wishes) {
    const double change = misfit_of(wish, measured).x();
    if (std::abs(change) < unchanged || !(misfit_of(wish, nominal).norm() < unchanged)) continue;
    const bool is_angle = wish.kind == Relation::angle || wish.kind == Relation::half_angle;
    const bool is_diameter = wish.kind == Relation::size && is_bore_or_shaft(regions[wish.a()]);
    const double factor = is_angle ? 180 / pi : is_diameter ? 2 : std::copysign(1, wish.value);
    const Rounding own{is_angle                      ? "angle"
                       : is_diameter                 ? "diameter"
                       : wish.kind == Relation::size ? "radius"
                                                     : "distance",
                       wish.members, factor * (wish.value + change), factor * wish.value};
    const auto same = std::ranges::find_if(changes, [&](const Rounding& other) {
      return wish.members.size() == 1 && other.what == own.what && other.measured == own.measured;
    });
    if (same == changes.end())
      changes.push_back(own);
    else
      same->faces.push_back(wish.a());
  }
  return changes;
}

}  // namespace nurbify
