#include "fit/knot_ties.h"

#include <algorithm>

namespace nurbify {

void KnotTies::tie(int face, int direction, const TiedAxis& other) {
  links_.resize(std::max<std::size_t>(links_.size(), std::max(face, other.face) + 1));
  links_[face][direction].push_back(other);
  links_[other.face][other.direction].push_back({face, direction, other.reversed});
}

std::vector<TiedAxis> KnotTies::group_of(int face, int direction) const {
  std::vector<TiedAxis> group{{face, direction}};
  for (std::size_t next = 0; next < group.size() && face < links_.size(); ++next) {
    const TiedAxis from = group[next];
    for (TiedAxis link : links_[from.face][from.direction]) {
      link.reversed ^= from.reversed;
      if (std::ranges::find(group, link) == group.end()) group.push_back(link);
    }
  }
  return group;
}

std::vector<Breaks> KnotTies::shared(const std::vector<Breaks>& breaks) const {
  std::vector<Breaks> result = breaks;
  for (int face = 0; face < breaks.size(); ++face)
    for (const int direction : {0, 1})
      for (const TiedAxis& axis : group_of(face, direction))
        std::erase_if(result[face][direction], [&](double t) {
          return std::ranges::none_of(breaks[axis.face][axis.direction],
                                      [&](double other) { return std::abs(other - axis.image_of(t)) < 1e-10; });
        });
  return result;
}

}  // namespace nurbify
