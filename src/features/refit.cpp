// Constrained fitting as in Benko, Kos, Varady, Andor and Martin, "Constrained fitting in reverse engineering" (2002),
// with each surface's points summed into one quadratic form. Relations are often redundant, so they enter as stiff
// penalties and not as multipliers, and each further step removes what the last one left of their misfits.
#include "features/refit.h"

#include <utility>

#include "analytic/fit_surface.h"
#include "core/sorting.h"
#include "core/sparse.h"

namespace nurbify {
namespace {

constexpr double stiffness = 1e4, least_weight = 1e-8;
constexpr double exact = 1e-13, nearly_exact = 1e-9;
constexpr int most_steps = 10, most_retreats = 40, most_appeals = 40;
constexpr double farthest_drag = 6;  // in noises

using Surfaces = std::vector<ExactSurface>;

Surfaces solve(const std::vector<Relation>& relations, Surfaces surfaces, const std::vector<Triplet>& weights) {
  const auto size = static_cast<Eigen::Index>(7 * surfaces.size());
  Cholesky factor;
  double last = HUGE_VAL;
  for (int step = 0; step < most_steps; ++step) {
    std::vector<Triplet> entries = weights;
    Eigen::MatrixXd pull = Eigen::MatrixXd::Zero(size, 1);
    double worst = 0;
    for (const Relation& relation : relations) {
      const Vec3 misfit = misfit_of(relation, surfaces);
      if (!misfit.allFinite()) continue;
      worst = std::max(worst, misfit.norm());
      const std::vector<Slopes> slopes = slopes_of(relation, surfaces);
      std::vector<std::pair<int, Vec3>> columns;
      for (std::size_t i = 0; i < slopes.size(); ++i)
        for (int k = 0; k < 7; ++k)
          if (!slopes[i].col(k).isZero(0)) columns.emplace_back(7 * relation.members[i] + k, slopes[i].col(k));
      for (const auto& [row, first] : columns) {
        pull(row, 0) -= stiffness * first.dot(misfit);
        for (const auto& [column, second] : columns)
          if (column <= row) entries.emplace_back(row, column, stiffness * first.dot(second));
      }
    }
    if (worst < exact || worst > 0.9 * last) break;
    last = worst;
    SparseMatrix matrix = from_triplets(size, size, entries);
    for (Eigen::Index i = 0; i < size; ++i) matrix.coeffRef(i, i) *= 1 + 1e-13;  // against rounding, at a busy surface
    factor.factor(matrix);
    const Eigen::MatrixXd changes = factor.solve(pull);
    for (int i = 0; i < surfaces.size(); ++i) surfaces[i] = changed(surfaces[i], changes.block<7, 1>(7L * i, 0));
  }
  return surfaces;
}

// Equalities then hold to the last bit, which a CAD kernel's tests for special cases all but demand.
void copy_equals(const std::vector<Relation>& relations, Surfaces& surfaces) {
  const auto turn = [](ExactSurface& surface, const Vec3& axis) {
    surface.axis = surface.axis.dot(axis) < 0 ? Vec3(-axis) : axis;
    surface.reference = perpendicular_to(surface.axis);
  };
  for (const Relation::Kind kind : {Relation::aligned, Relation::parallel, Relation::centred, Relation::coplanar,
                                    Relation::equal_size, Relation::equal_angle, Relation::horned}) {
    for (const Relation& relation : relations) {
      if (relation.kind != kind) continue;
      ExactSurface &a = surfaces[relation.a()], &b = surfaces[relation.b()];
      if (kind == Relation::aligned) turn(a, relation.direction);
      if (kind == Relation::parallel) turn(b, a.axis);
      if (kind == Relation::centred) b.origin -= off_axis(a, b.origin);
      if (kind == Relation::coplanar) b.origin -= (b.origin - a.origin).dot(a.axis) * a.axis;
      if (kind == Relation::equal_size) size_of(b) = size_of(a);
      if (kind == Relation::equal_angle) b.half_angle = a.half_angle;
      if (kind == Relation::horned) a.radius = a.minor_radius;
    }
  }
}

// Zero if it holds. Wishes give way first, and then contacts.
double conflict_of(const Relation& relation, const Surfaces& surfaces) {
  const double misfit = misfit_of(relation, surfaces).norm();
  if (!std::isfinite(misfit)) return 1;
  if (misfit < (relation.is_contact() ? nearly_touching : nearly_exact)) return 0;
  return (relation.is_wish() ? 1e4 : relation.is_contact() ? 4 : 1) * misfit;
}

// Of the relations of the surfaces that were dragged too far, wishes go first, then corners, then the least likely.
// Returns them.
std::vector<Relation> drop_strain(std::vector<Relation>& relations, const std::vector<char>& strained,
                                  const Surfaces& fitted, double share_of_worst) {
  const auto blame = [&](const Relation& relation) {
    if (std::ranges::none_of(relation.members, [&](int member) { return strained[member]; })) return std::pair(-1, 0.0);
    if (relation.is_wish()) return std::pair(2, misfit_of(relation, fitted).norm());
    return std::pair(static_cast<int>(relation.kind == Relation::concurrent), relation.surprise);
  };
  std::pair worst(0, 0.0);
  for (const Relation& relation : relations) worst = std::max(worst, blame(relation));
  worst.second *= share_of_worst;
  const auto first = std::stable_partition(relations.begin(), relations.end(),
                                           [&](const Relation& relation) { return blame(relation) < worst; });
  std::vector<Relation> dropped(first, relations.end());
  relations.erase(first, relations.end());
  return dropped;
}

// Relations may close a torus's ring altogether, which leaves a ball.
ExactSurface simplified(ExactSurface surface) {
  if (surface.type != SurfaceType::torus || surface.radius > nearly_touching) return surface;
  surface.type = SurfaceType::sphere;
  surface.radius = std::exchange(surface.minor_radius, 0);
  return surface;
}

// The regions that have relations, numbered among themselves.
class JointFit {
 public:
  JointFit(std::vector<Relation> relations, const std::vector<Region>& regions, std::optional<double> leeway)
      : regions_(regions), leeway_(leeway), kept_(std::move(relations)) {
    std::vector<int> index_of(regions.size(), -1);
    for (Relation& relation : kept_) {
      for (int& region : relation.members) {
        if (index_of[region] < 0) {
          index_of[region] = static_cast<int>(related_.size());
          related_.push_back(region);
        }
        region = index_of[region];
      }
    }
    std::vector<char> is_given_size(related_.size());
    for (const Relation& relation : kept_)
      if (relation.kind == Relation::size) is_given_size[relation.a()] = true;
    double finest = HUGE_VAL;
    for (const Region& region : regions)
      if (region.noise > 0) finest = std::min(finest, region.noise);  // a free-form one may have none
    for (int i = 0; i < related_.size(); ++i) {
      const Region& region = regions[related_[i]];
      fitted_.push_back(region.surface);
      ChangeMatrix information = square(finest / region.noise) / static_cast<double>(region.support.size()) *
                                 information_of(region.surface, region.support);
      // A bore that is given a size keeps its axis, although most of its points may lie to one side. These entries
      // of the lower triangle tie its size to its tilts and shifts.
      if (is_given_size[i] && is_bore_or_shaft(region)) information.block<1, 5>(5, 0).setZero();
      const int size = 7 * i + (region.surface.type == SurfaceType::torus ? 6 : 5);
      weights_.emplace_back(size, size, square(finest / region.radius_doubt));
      for (int row = 0; row < 7; ++row)
        for (int column = 0; column <= row; ++column)
          weights_.emplace_back(7 * i + row, 7 * i + column, information(row, column) + (row == column) * least_weight);
    }
    best_ = fitted_;
  }

  // Drops relations until the rest hold and drag nothing. False if none is to blame.
  bool retreat() {
    for (int retreats = 0; !kept_.empty(); ++retreats) {
      Surfaces surfaces = solve(kept_, fitted_, weights_);
      // The longer it takes, the more go at once.
      const double patience = retreats < most_retreats ? 1 / (1 + square(retreats / 6.0)) : 0;
      if (drop_conflicts(surfaces, 0.5 * patience)) continue;
      copy_equals(kept_, surfaces);
      const std::vector<char> strained = strained_in(surfaces);
      if (std::ranges::count(strained, true) == 0) {
        best_ = std::move(surfaces);
        break;
      }
      const std::vector<Relation> suspects = drop_strain(kept_, strained, fitted_, retreats < most_retreats ? 0.7 : 0);
      if (suspects.empty()) return false;
      std::ranges::copy(suspects, std::back_inserter(dropped_));
    }
    return true;
  }

  // Most of those that were dropped have only shared a surface with a false one. They are tried again in groups, the
  // best backed first, and a group that fails is halved.
  void appeal() {
    sort_by(
        dropped_, [&](const Relation& relation) { return backing_of(relation); }, Order::falling);
    sort_by(dropped_, &Relation::is_wish);
    std::vector<std::span<const Relation>> groups{dropped_};
    for (int appeals = 0; !groups.empty() && appeals < most_appeals; ++appeals) {
      const std::span<const Relation> group = groups.back();
      groups.pop_back();
      if (appeals > 0 && take_back(group)) continue;
      // The points of one contact stand or fall together.
      const auto is_apart = [&](std::size_t i) { return group[i - 1].members != group[i].members; };
      std::size_t middle = group.size() / 2;
      while (middle > 0 && !is_apart(middle)) --middle;
      while (middle == 0 || (middle < group.size() && !is_apart(middle))) ++middle;
      if (middle < group.size()) groups.insert(groups.end(), {group.subspan(middle), group.first(middle)});
    }
  }

  void apply_to(std::vector<Region>& regions) const {
    for (int i = 0; i < best_.size(); ++i) regions[related_[i]].surface = simplified(best_[i]);
  }

 private:
  // The size of its least member.
  double backing_of(const Relation& relation) const {
    double area = HUGE_VAL;
    for (const int member : relation.members) area = std::min(area, regions_[related_[member]].area);
    return std::sqrt(area) + 1e-9;
  }

  // Relations that cannot all hold share the misfit out.
  bool drop_conflicts(const Surfaces& surfaces, double share_of_worst) {
    std::vector<double> blames;
    for (const Relation& relation : kept_) blames.push_back(conflict_of(relation, surfaces) / backing_of(relation));
    const double limit = share_of_worst * std::ranges::max(blames);
    std::vector<Relation> all = std::exchange(kept_, {});
    for (std::size_t i = 0; i < all.size(); ++i) (blames[i] <= limit ? kept_ : dropped_).push_back(std::move(all[i]));
    return kept_.size() < all.size();
  }

  std::vector<char> strained_in(const Surfaces& surfaces) const {
    std::vector<char> strained;
    for (int i = 0; i < surfaces.size(); ++i) {
      const Region& region = regions_[related_[i]];
      strained.push_back(!(largest_shift(region, simplified(surfaces[i])) <
                           leeway_.value_or(farthest_drag * region.noise + loosest_contact)));
    }
    return strained;
  }

  bool take_back(std::span<const Relation> group) {
    std::vector<Relation> more = kept_;
    more.insert(more.end(), group.begin(), group.end());
    Surfaces surfaces = solve(more, best_, weights_);
    if (std::ranges::any_of(more, [&](const Relation& relation) { return conflict_of(relation, surfaces) > 0; }))
      return false;
    copy_equals(more, surfaces);
    if (std::ranges::count(strained_in(surfaces), true) > 0) return false;
    std::tie(best_, kept_) = std::pair(std::move(surfaces), std::move(more));
    return true;
  }

  const std::vector<Region>& regions_;
  std::optional<double> leeway_;
  std::vector<Relation> kept_, dropped_;
  std::vector<int> related_;
  std::vector<Triplet> weights_;
  Surfaces fitted_, best_;
};

}  // namespace

bool is_bore_or_shaft(const Region& region) {
  Vec3 sum = Vec3::Zero();
  for (const Vec3& point : region.support) sum += offset_from(region.surface, point).normal;
  return region.surface.type == SurfaceType::cylinder && sum.norm() < 0.55 * static_cast<double>(region.support.size());
}

double largest_shift(const Region& region, const ExactSurface& moved) {
  double largest = 0;
  for (const Vec3& point : region.support) {
    const double shift = std::abs(offset_from(moved, point).distance - offset_from(region.surface, point).distance);
    if (std::isnan(shift)) return HUGE_VAL;
    largest = std::max(largest, shift);
  }
  return largest;
}

void refit_under(std::vector<Relation> relations, std::vector<Region>& regions, std::optional<double> leeway) {
  JointFit fit(std::move(relations), regions, leeway);
  if (!fit.retreat()) return;
  fit.appeal();
  fit.apply_to(regions);
}

}  // namespace nurbify
