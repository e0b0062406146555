// A row is a step that is repeated, and a bolt circle a step that is turned by a whole share of a circle each time. Its
// hub takes part in the same way: the step out to one hole is the step in from the last, turned.
#include "features/patterns.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

constexpr double likeness = 0.03;      // of two radii, or two steps, that may be meant as equal
constexpr std::size_t neighbours = 4;  // as in a grid

bool are_alike(double a, double b) { return std::abs(a - b) < likeness * a; }

// The nearest first.
std::vector<int> twins_of(int hole, std::span<const ExactSurface> surfaces, std::vector<int> members) {
  const ExactSurface& own = surfaces[hole];
  std::erase_if(members, [&](int other) {
    const ExactSurface& twin = surfaces[other];
    return other == hole || twin.type != own.type || twin.hollow != own.hollow || !are_alike(own.radius, twin.radius);
  });
  sort_by(members, [&](int other) { return off_axis(own, surfaces[other].origin).norm(); });
  return members;
}

// With the turn rounded to `offset` and a whole share of a circle, of at most so many holes.
std::optional<Relation> in_step(const std::array<int, 3>& members, std::span<const ExactSurface> surfaces,
                                double offset, std::size_t holes) {
  const ExactSurface& first = surfaces[members[0]];
  const Vec3 step = off_axis(first, surfaces[members[1]].origin),
             next = off_axis(first, surfaces[members[2]].origin) - step;
  if (!are_alike(step.norm(), next.norm())) return std::nullopt;
  const double turn = std::remainder(std::atan2(step.cross(next).dot(first.axis), step.dot(next)) - offset, 2 * pi);
  const double count = std::round(2 * pi / turn),
               meant = std::abs(count) > static_cast<double>(holes) ? 0 : 2 * pi / count;
  if (!(std::abs(turn - meant) < likeness)) return std::nullopt;
  return Relation{.kind = Relation::in_step, .members = {members.begin(), members.end()}, .value = offset + meant};
}

}  // namespace

std::vector<Relation> likely_patterns(std::span<const ExactSurface> surfaces, const std::vector<int>& members) {
  std::vector<Relation> relations;
  const auto consider = [&](const std::optional<Relation>& relation) {
    if (relation) relations.push_back(*relation);
  };
  for (const int hole : members) {
    if (surfaces[hole].type != SurfaceType::cylinder) continue;
    const std::vector<int> twins = twins_of(hole, surfaces, members);
    if (twins.size() < 2) continue;
    for (std::size_t j = 1; j < std::min(neighbours, twins.size()); ++j)
      for (std::size_t i = 0; i < j; ++i) consider(in_step({twins[i], hole, twins[j]}, surfaces, 0, twins.size() + 1));
    for (const int hub : members)
      if (hub != hole && std::ranges::count(twins, hub) == 0)
        consider(in_step({hole, hub, twins[0]}, surfaces, pi, twins.size() + 1));
  }
  return relations;
}

}  // namespace nurbify
