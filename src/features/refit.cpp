// Constrained fitting as in Benko, Kos, Varady, Andor and Martin, "Constrained fitting in reverse engineering" (2002),
// with each surface's points summed into one quadratic form. Relations are often redundant, so they enter as stiff
// penalties and not as multipliers, and each further step removes what the last one left of their misfits.
#include "features/refit.h"

#include "analytic/fit_surface.h"
#include "core/sparse.h"

namespace nurbify {
namespace {

constexpr double stiffness = 1e4, least_weight = 1e-8;
constexpr double exact = 1e-13, nearly_exact = 1e-9;
constexpr int most_steps = 10, most_retreats = 24, most_appeals = 8;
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
    SparseMatrix matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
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

// Relations that cannot all hold share the misfit out, and the one with the least backing gets the most of it.
bool drop_conflicts(std::vector<Relation>& relations, const Surfaces& surfaces, double share_of_worst) {
  std::vector<double> misfits;
  for (const Relation& relation : relations) {
    const double misfit = misfit_of(relation, surfaces).norm();
    const bool is_contact = relation.kind == Relation::tangent || relation.kind == Relation::concurrent;
    misfits.push_back(!std::isfinite(misfit)                                   ? 1
                      : misfit < (is_contact ? nearly_touching : nearly_exact) ? 0
                                                                               : (relation.is_wish() ? 1e4
                                                                                  : is_contact       ? 4
                                                                                                     : 1) *
                                                                                     misfit);
  }
  const double limit = share_of_worst * std::ranges::max(misfits);
  std::vector<Relation> kept;
  for (std::size_t i = 0; i < relations.size(); ++i)
    if (misfits[i] <= limit) kept.push_back(relations[i]);
  relations = std::move(kept);
  return relations.size() < misfits.size();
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

bool is_dragged(const Region& region, const ExactSurface& moved, std::optional<double> leeway) {
  return !std::ranges::all_of(region.support, [&](const Vec3& point) {
    return std::abs(offset_from(moved, point).distance - offset_from(region.surface, point).distance) <
           leeway.value_or(farthest_drag * region.noise + loosest_contact);
  });
}

}  // namespace

void refit_under(std::vector<Relation> relations, std::vector<Region>& regions, std::optional<double> leeway) {
  Surfaces fitted;
  std::vector<Triplet> weights;
  const double finest = std::ranges::min(regions, {}, &Region::noise).noise;
  std::vector<int> related, index_of(regions.size(), -1);
  for (Relation& relation : relations) {
    for (int& region : relation.members) {
      if (index_of[region] < 0) {
        index_of[region] = static_cast<int>(related.size());
        related.push_back(region);
      }
      region = index_of[region];
    }
  }
  for (int i = 0; i < related.size(); ++i) {
    const Region& region = regions[related[i]];
    fitted.push_back(region.surface);
    const ChangeMatrix information = square(finest / region.noise) / static_cast<double>(region.support.size()) *
                                     information_of(region.surface, region.support);
    for (int row = 0; row < 7; ++row)
      for (int column = 0; column <= row; ++column)
        weights.emplace_back(7 * i + row, 7 * i + column, information(row, column) + (row == column) * least_weight);
  }

  const auto strained_in = [&](const Surfaces& surfaces) {
    std::vector<char> strained(surfaces.size());
    for (int i = 0; i < surfaces.size(); ++i) strained[i] = is_dragged(regions[related[i]], surfaces[i], leeway);
    return strained;
  };
  Surfaces best = fitted;
  std::vector<std::vector<Relation>> suspects;
  for (int retreat = 0; !relations.empty(); ++retreat) {
    Surfaces surfaces = solve(relations, fitted, weights);
    if (drop_conflicts(relations, surfaces, retreat < most_retreats ? 0.5 : 0)) continue;
    copy_equals(relations, surfaces);
    const std::vector<char> strained = strained_in(surfaces);
    if (std::ranges::count(strained, true) == 0) {
      best = std::move(surfaces);
      break;
    }
    if (suspects.emplace_back(drop_strain(relations, strained, fitted, retreat < most_retreats ? 0.7 : 0)).empty())
      return;
  }
  // Only the last to go are known to have caused strain. The others may only have shared a surface with them.
  for (int i = std::min(static_cast<int>(suspects.size()) - 1, most_appeals) - 1; i >= 0; --i) {
    std::vector<Relation> more = relations;
    more.insert(more.end(), suspects[i].begin(), suspects[i].end());
    Surfaces surfaces = solve(more, fitted, weights);
    if (drop_conflicts(more, surfaces, 0)) continue;
    copy_equals(more, surfaces);
    if (std::ranges::count(strained_in(surfaces), true) == 0)
      std::tie(best, relations) = std::pair(std::move(surfaces), std::move(more));
  }
  for (int i = 0; i < best.size(); ++i) regions[related[i]].surface = best[i];
}

}  // namespace nurbify
