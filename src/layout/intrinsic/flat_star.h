// The triangles round a vertex, laid flat and cut anew without it.
#pragma once

#include <algorithm>
#include <vector>

#include "core/geometry.h"

namespace nurbify {

/// An edge as one triangle sees it.
struct Side {
  int twin;
  double length;
  char crease = 0;  ///< as IntrinsicMesh::creases
};

/// The vertex is the origin; a border or a crease through it is the x axis. One object is reused, to spare allocations.
struct FlatStar {
  /// A corner of the polygon round the vertex, with the side that leaves it.
  struct Corner {
    int vertex;
    Side side;
    Vec2 at;
  };
  struct Ear {
    int before, tip, after;  ///< indices into `ring`
    double cut;              ///< the length from `after` to `before`
  };

  std::vector<int> spokes;     ///< the half-edges that leave the vertex, anticlockwise
  std::vector<double> angles;  ///< of the triangle of each spoke
  std::vector<Corner> ring;    ///< on a border, one more than there are spokes
  int crease = 0;         ///< if not 0, a crease runs through from the first corner to this one, and no ear crosses it
  std::vector<Ear> ears;  ///< the new triangles, in the order in which they are cut off

  /// Whether the ear's cut takes the place of the crease.
  bool cuts_crease(const Ear& ear) const {
    return crease > 0 && std::minmax(ear.before, ear.after) == std::minmax(0, crease);
  }

  /// Given `angles`, and the corners on the x axis at their distances from the vertex, turns the corners into place and
  /// finds `ears`. False if the polygon is too degenerate to cut.
  bool flatten_and_cut();

 private:
  void flatten();
  bool crosses_crease(const Ear& ear) const;
  double ear_quality(const Ear& ear) const;

  std::vector<int> uncut_;
  std::vector<double> uncut_sides_;
};

}  // namespace nurbify
