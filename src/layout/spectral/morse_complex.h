// The critical points of a function on a mesh, and which of them are joined.
#pragma once

#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

/// minima - saddles + maxima is the mesh's Euler number. A border counts as a valley: it runs through minima and
/// saddles in turn, and a saddle on it has one ascending path only.
struct MorseComplex {
  struct Saddle {
    int half_edge;
    std::array<int, 2> minima;  ///< that its descending paths reach, from the tail and from the head
    std::array<int, 2> maxima;  ///< that its ascending paths reach; the second is -1 on a border
  };

  std::vector<int> minima;  ///< vertices
  std::vector<Saddle> saddles;
  int maxima = 0;
  std::vector<int> basins;  ///< for each vertex, the minimum that it drains to

  /// The number of cells, each a minimum, a saddle, a maximum and a saddle.
  int cells() const;
  /// The number of saddles joined to each minimum, and then to each maximum.
  std::vector<int> valences() const;
};

/// Pairs of critical points that differ in value by less than `persistence` are cancelled. Equal values are ordered by
/// vertex. `border_minima` are border vertices that count as minima whatever their values; each border needs one.
MorseComplex morse_complex(const IntrinsicMesh& mesh, const std::vector<double>& values, double persistence,
                           const std::vector<int>& border_minima = {});

/// Cancels further pairs until no cell meets a node twice: extrema of valence 1 go, and so do saddles with both paths
/// to one extremum. False if some are left, because the mesh's topology needs them.
bool cancel_degenerate_cells(MorseComplex& complex, const std::vector<double>& values);

}  // namespace nurbify
