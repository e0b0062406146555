// One test serves for all kinds: a relation's misfit against its standard deviation, as the fits' covariances give it.
// Equalities are sought against the best-known member of each class, so that their number stays linear.
#include "features/find_relations.h"

#include <map>
#include <set>

#include "analytic/intersect.h"
#include "core/disjoint_sets.h"
#include "core/polyline.h"
#include "core/random.h"
#include "features/contacts.h"
#include "features/patterns.h"

namespace nurbify {
namespace {

// A region's noise is the error that all its points may share, so they count as one.
constexpr double most_deviations = 2;
// Faces that nearly touch along their common edge are far likelier to do so than any two are to be parallel.
constexpr double most_deviations_of_contact = 4;

class RelationFinder {
 public:
  RelationFinder(const Scan& mesh, const std::vector<Region>& regions, double blur)
      : mesh_(mesh), regions_(regions), blur_(blur) {
    for (const Region& region : regions) {
      surfaces_.push_back(region.surface);
      ChangeMatrix& covariance = covariances_.emplace_back(ChangeMatrix::Zero());
      if (!region.free_form)
        covariance = square(region.noise) * static_cast<double>(region.support.size()) *
                     covariance_of(information_of(region.surface, region.support));
    }
  }

  void find_directions() {
    const std::vector<std::vector<int>> classes =
        classes_of(Relation::parallel, where([](const ExactSurface& s) { return s.type != SurfaceType::sphere; }));
    for (std::size_t i = 0; i < classes.size(); ++i) {
      const int first = classes[i][0];
      int nearest = 0;
      surfaces_[first].axis.cwiseAbs().maxCoeff(&nearest);
      add({.kind = Relation::aligned, .members = {first}, .direction = Vec3::Unit(nearest)});
      for (std::size_t j = 0; j < i; ++j) add({Relation::perpendicular, {classes[j][0], first}});
      std::vector<int> planes, round;
      for (const int member : classes[i]) (is_plane(surfaces_[member]) ? planes : round).push_back(member);
      classes_of(Relation::coplanar, planes);
      classes_of(Relation::coplanar, of_type(SurfaceType::torus, round));
      std::vector<int> axes;
      for (const std::vector<int>& coaxial : classes_of(Relation::centred, round)) {
        classes_of(Relation::equal_ring, of_type(SurfaceType::cone, coaxial));
        axes.push_back(coaxial[0]);
      }
      // An export's holes are in step already, to the last digit that it has.
      if (blur_ > 0)
        for (Relation& relation : likely_patterns(surfaces_, axes)) add(std::move(relation));
    }
  }

  void find_sizes() {
    classes_of(Relation::equal_size,
               where([](const ExactSurface& s) { return !is_plane(s) && s.type != SurfaceType::cone; }));
    classes_of(Relation::equal_angle, where([](const ExactSurface& s) { return s.type == SurfaceType::cone; }));
    const std::vector<int> tori = where([](const ExactSurface& s) { return s.type == SurfaceType::torus; });
    classes_of(Relation::equal_ring, tori);
    for (const int torus : tori) add({Relation::horned, {torus}});
  }

  // Surfaces that touch at two points of a line, or three of a circle, touch all along it.
  void find_contacts(const LabelChain& chain) {
    if (chain.right < 0 || regions_[chain.left].free_form || regions_[chain.right].free_form) return;
    const auto [a, b] = surfaces_[chain.left].type == SurfaceType::sphere ? std::pair(chain.right, chain.left)
                                                                          : std::pair(chain.left, chain.right);
    const std::vector<Vec3> points = smooth_course(pick(mesh_.points, chain.vertices), blur_);
    if (join_axes(a, b) || (is_plane(surfaces_[a]) && is_plane(surfaces_[b])) || distances_along(points).back() < blur_)
      return;
    const std::vector<Contact> contacts = contacts_along(surfaces_[a], surfaces_[b], points, blur_);
    if (contacts.empty()) return;
    const std::size_t last = contacts.size() - 1;
    const bool closed = chain.vertices.front() == chain.vertices.back();
    for (const std::size_t i : std::set<std::size_t>{0, closed ? last / 3 : last / 2, closed ? 2 * last / 3 : last}) {
      Relation relation{Relation::tangent, {a, b}, contacts[i].point, contacts[i].along};
      if (test(relation) < most_deviations_of_contact || misfit_of(relation, surfaces_).norm() < loosest_contact)
        found_.push_back(relation);
    }
  }

  // Three surfaces that cross steeply meet wherever they lie. It is a relation if a fourth passes there too, or if the
  // edge of two only touches the third.
  void find_meeting(const std::set<int>& around, const Vec3& point) {
    constexpr double flattest = 0.25;
    const auto normal = [&](int region) { return offset_from(surfaces_[region], point).normal; };
    std::vector<int> apart;
    for (const int region : around) {
      if (region < 0 || regions_[region].free_form) return;
      if (std::ranges::none_of(apart,
                               [&](int other) { return may_touch(surfaces_[region], surfaces_[other], point, blur_); }))
        apart.push_back(region);
    }
    if (apart.size() < 3) return;
    const auto bring_forward = [&](int place, const auto& merit) {
      std::swap(apart[place], *std::ranges::max_element(apart.begin() + place, apart.end(), {}, merit));
      return merit(apart[place]);
    };
    bring_forward(1, [&](int region) { return normal(apart[0]).cross(normal(region)).norm(); });
    const Vec3 along = normal(apart[0]).cross(normal(apart[1])).normalized();
    const bool grazes = bring_forward(2, [&](int region) { return std::abs(along.dot(normal(region))); }) < flattest;
    for (std::size_t i = 2; i < apart.size(); ++i) {
      const bool is_curved =
          !is_plane(surfaces_[apart[0]]) || !is_plane(surfaces_[apart[1]]) || !is_plane(surfaces_[apart[i]]);
      if (grazes && is_curved) add({Relation::concurrent, {apart[0], apart[1], apart[i]}, point});
      if (!grazes && i > 2)
        add({Relation::concurrent, {apart[0], apart[1], apart[2], apart[i]}, point}, most_deviations_of_contact);
    }
  }

  std::vector<Relation> found() && { return std::move(found_); }

 private:
  template <class Wanted>
  std::vector<int> where(const Wanted& wanted) const {
    std::vector<int> chosen;
    for (int i = 0; i < regions_.size(); ++i)
      if (!regions_[i].free_form && wanted(surfaces_[i])) chosen.push_back(i);
    return chosen;
  }

  std::vector<int> of_type(SurfaceType type, std::vector<int> members) const {
    std::erase_if(members, [&](int member) { return surfaces_[member].type != type; });
    return members;
  }

  // True if the two are one tube, which leaves them no other way to touch.
  bool join_axes(int a, int b) {
    if (surfaces_[a].type < surfaces_[b].type) std::swap(a, b);
    const ExactSurface &first = surfaces_[a], &second = surfaces_[b];
    if (is_plane(second)) return false;
    const bool is_ball = second.type == SurfaceType::sphere;
    const bool is_askew = first.type != SurfaceType::sphere && !is_ball && first.axis.cross(second.axis).norm() > 0.1;
    Relation same_size{Relation::equal_size, {a, b}};
    if (first.type == SurfaceType::torus && (is_ball || (is_askew && second.type == SurfaceType::cylinder)) &&
        test(same_size) < most_deviations_of_contact && add({Relation::on_ring, {a, b}}, most_deviations_of_contact)) {
      found_.push_back(same_size);
      if (!is_ball) add({Relation::perpendicular, {a, b}}, most_deviations_of_contact);
      return true;
    }
    if (first.type != SurfaceType::sphere && !is_ball &&
        first.axis.cross(second.axis).norm() > (blur_ > 0 ? 0.1 : 2e-3))
      add({Relation::crossing, {a, b}});
    if (first.type == SurfaceType::sphere && !is_ball) add({Relation::centred, {b, a}}, most_deviations_of_contact);
    if (first.type == SurfaceType::torus && is_ball) add({Relation::centred, {a, b}});
    return false;
  }

  // Fills in its surprise, and returns that.
  double test(Relation& relation) const {
    const Vec3 misfit = misfit_of(relation, surfaces_);
    if (!(misfit.norm() < widest_misfit)) return HUGE_VAL;
    const std::vector<Slopes> slopes = slopes_of(relation, surfaces_);
    Vec3 variances = Vec3::Zero();
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const int member = relation.members[i];
      const double most = relation.kind == Relation::equal_size ? square(regions_[member].radius_doubt) : HUGE_VAL;
      variances += (slopes[i] * covariances_[member]).cwiseProduct(slopes[i]).rowwise().sum().cwiseMin(most);
    }
    const Vec3 deviations = variances.cwiseAbs().cwiseSqrt();
    return relation.surprise = (misfit.array().abs() / (deviations.array() + 1e-14)).maxCoeff();
  }

  bool add(Relation relation, double limit = most_deviations) {
    if (!(test(relation) < limit)) return false;
    found_.push_back(std::move(relation));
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
      // The best known is asked first; but radii come close together, and there the nearest wins.
      // What is far beyond the member's own doubt, the larger, needs no closer look.
      Relation relation{kind, {member, member}}, best = relation;
      std::size_t own = classes.size();
      double least = most_deviations;
      for (std::size_t i = 0; i < classes.size() && (own == classes.size() || kind == Relation::equal_size); ++i) {
        relation.members[0] = classes[i][0];
        if (!(misfit_of(relation, surfaces_).norm() < 10 * std::sqrt(variance))) continue;
        if (const double deviations = test(relation); deviations < least)
          std::tie(own, best, least) = std::tuple(i, relation, deviations);
      }
      if (own < classes.size()) found_.push_back(std::move(best));
      (own == classes.size() ? classes.emplace_back() : classes[own]).push_back(member);
    }
    return classes;
  }

  const Scan& mesh_;
  const std::vector<Region>& regions_;
  double blur_;
  std::vector<ExactSurface> surfaces_;
  std::vector<ChangeMatrix> covariances_;
  std::vector<Relation> found_;
};

}  // namespace

std::vector<Relation> find_relations(const Scan& mesh, const std::vector<Region>& regions,
                                     const std::vector<LabelChain>& chains, double blur) {
  RelationFinder finder(mesh, regions, blur);
  finder.find_directions();
  finder.find_sizes();
  DisjointSets corners(static_cast<int>(mesh.points.size()));
  for (const LabelChain& chain : chains) {
    finder.find_contacts(chain);
    if (chain.has_corner && distances_along(smooth_course(pick(mesh.points, chain.vertices), blur)).back() < blur)
      corners.join(chain.vertices.front(), chain.vertices.back());
  }
  std::map<int, std::set<int>> around;
  for (const LabelChain& chain : chains)
    for (const int end : {chain.vertices.front(), chain.vertices.back()})
      if (chain.has_corner) around[corners.root(end)].insert({chain.left, chain.right});
  for (const auto& [vertex, members] : around) finder.find_meeting(members, mesh.points[vertex]);
  return std::move(finder).found();
}

}  // namespace nurbify
