// Candidates compete for facets, the one that explains the most first: so a torus wins over the cones of its rings.
#pragma once

#include "features/exported/candidates.h"
#include "features/exported/claims.h"

namespace nurbify {

/// The candidates for the facets that are open now, whose vertices are taken to be good to `noise`.
class Contest {
 public:
  Contest(Claims& claims, double noise, const Progress& progress);

  /// Those with strong evidence.
  void award_the_proven();
  /// Those that prove little by their vertices, but are tangent to their neighbours or share an axis with one.
  void award_the_related();
  /// The same, if they are divided as the mesh's proven faces are.
  void award_the_evenly_divided();
  /// For a noise above the rounding of the file.
  void award_the_loose();

 private:
  template <class IsAccepted>
  bool award(const IsAccepted& is_accepted);
  template <class Visit>
  void for_each_border(const Candidate& candidate, const Visit& visit);
  Region region_of(const Candidate& candidate) const;
  bool is_more_than_scrap(const Candidate& candidate);
  bool is_coaxial(const Candidate& candidate);
  bool is_tangent(const Candidate& candidate);

  Claims& claims_;
  const Facets& facets_;
  double noise_;
  Grower grower_;
  std::vector<Candidate> candidates_;
};

}  // namespace nurbify
