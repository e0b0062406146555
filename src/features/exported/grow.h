// From a guess at a surface to all the facets round it that lie on it, and to how much that proves.
#pragma once

#include <optional>

#include "features/exported/chords.h"

namespace nurbify {

enum class Evidence {
  none,    ///< any facets fit so few numbers
  weak,    ///< it takes a tangent neighbour, or the like, to believe it
  strong,  ///< far more vertices lie on it than decide it
};

struct Candidate {
  ExactSurface surface;
  std::vector<int> facets;
  std::vector<Vec3> support;  ///< their vertices that lie on it
  Evidence evidence = Evidence::none;
  double turn = 0, sag = 0;  ///< the largest of its facets
  double step = 0;           ///< the turn of a typical one
};

class Grower {
 public:
  /// Uses only the facets that `open` marks at the time of each call. No vertex lies farther than `depth` from the
  /// surface, and those that count as on it lie within `noise`.
  Grower(const Facets& facets, const std::vector<char>& open, double noise, double depth);

  /// The guess need only be good to a fraction of the seed's sag. What it grows into may still have no evidence.
  std::optional<Candidate> grow(ExactSurface guess, int seed);

  /// Fills in all else from the surface and the facets, less those that stand out as flats.
  void weigh(Candidate& candidate);

 private:
  template <class Allowed>
  std::vector<int> flood(const ExactSurface& surface, int seed, std::size_t most, const Allowed& allowed);
  template <class Allowed>
  std::vector<Vec3> support_of(const ExactSurface& surface, const std::vector<int>& facets, const Allowed& allowed);
  bool refit(ExactSurface& surface, std::vector<Vec3>& points, bool clipped) const;
  bool has_adjacent_pair(const std::vector<int>& facets);

  const Facets& facets_;
  const std::vector<char>& open_;
  double noise_, depth_;
  std::vector<int> facet_marks_, vertex_marks_;
  int mark_ = 0;
};

}  // namespace nurbify
