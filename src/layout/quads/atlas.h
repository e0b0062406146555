// The nodes of a layout, and a plane chart round each that is smooth across the seams.
#pragma once

#include <optional>
#include <vector>

#include "layout/working_mesh.h"

namespace nurbify {

/// Where corner k of the unit square is.
inline Vec2 corner_uv(int corner) { return from_side_frame(corner, Vec2::Zero()); }

inline int nearest_corner(const Vec2& uv) { return uv.y() < 0.5 ? (uv.x() < 0.5 ? 0 : 1) : (uv.x() < 0.5 ? 3 : 2); }

/// The seams between quads that are given by their nodes.
std::vector<Seam> seams_of(const std::vector<Quad>& quads, const CreaseMap& creases = {});

/// The quads round a node, anticlockwise; on a border, from one end to the other.
struct Star {
  std::vector<FaceSide> sectors;  ///< each quad, with its side that leaves the node
  bool border = false;
  std::vector<int> creases;    ///< the sectors whose side is a crease
  std::vector<double> angles;  ///< in the chart, of each sector's side, and last of the far side of the last sector

  int valence() const { return static_cast<int>(sectors.size()); }
  /// Whether one crease passes through with two quads or more on each side. It is then straight in the chart.
  bool has_straight_crease() const {
    return !border && creases.size() == 2 && creases[1] - creases[0] >= 2 && creases[1] - creases[0] <= valence() - 2;
  }
};

/// A node's chart is the conformal map z^p that opens its quads to a full turn; on a border, to the upper half plane,
/// but for a lone quad, which stays the first quadrant. The node is the origin, and its first edge the x axis.
class Atlas {
 public:
  Atlas(int quads, const std::vector<Seam>& seams);
  explicit Atlas(const std::vector<Quad>& quads, const CreaseMap& creases = {})
      : Atlas(static_cast<int>(quads.size()), seams_of(quads, creases)) {}

  const Adjacency& adjacency() const { return across_; }
  const std::vector<Star>& stars() const { return stars_; }
  /// Indices into stars().
  const std::vector<Quad>& quads() const { return nodes_; }

  int nearest_node(const Place& place) const { return nodes_[place.face][nearest_corner(place.uv)]; }

  /// Nothing if the place is in none of the node's quads.
  std::optional<Vec2> to_chart(int node, const Place& place) const;
  /// A point beyond the node's quads is moved onto them.
  Place from_chart(int node, const Vec2& point) const;

  /// `to` in the coordinates of the quad of `from`, with the quads between them laid flat along the shortest way.
  /// Nothing if that crosses more than `crossings` seams.
  std::optional<Vec2> seen_from(const Place& from, const Place& to, int crossings) const;

  /// The inverse of seen_from(): where a straight line from the place to `to`, in its quad's coordinates, ends. It
  /// stops at a border, and after `crossings` seams.
  Place walk(Place from, Vec2 to, int crossings) const;

  struct ChartTriangle {
    int node;
    std::array<Vec2, 3> corners;
  };
  /// A triangle in the chart of a node near it; nothing if it is too large for any.
  std::optional<ChartTriangle> chart_triangle(const Triangle& triangle, const std::vector<Place>& places) const;

  /// The signed area of a triangle's image, in its quad or else in a chart; -1 if it is too large for any chart.
  double image_area(const Triangle& triangle, const std::vector<Place>& places) const;

  /// The nearest point of the layout's border, if the place's quad touches the border.
  Place onto_border(const Place& place) const { return onto_side(place, false); }
  /// The same for creases.
  Place onto_crease(const Place& place) const { return onto_side(place, true); }

 private:
  Place onto_side(const Place& place, bool crease) const;

  Adjacency across_;
  std::vector<std::array<bool, 4>> creased_;  // each side of each quad
  std::vector<Star> stars_;
  std::vector<Quad> nodes_;
  std::vector<std::array<int, 4>> sectors_;  // of each corner of each quad, its position in its node's star
};

/// The shares of area that a map covers the wrong way round. A torn triangle spoils a whole quad.
struct Folds {
  std::vector<double> of_quad;
  double of_mesh = 0;  ///< includes triangles that are squeezed to nothing
};
inline constexpr double most_folded_of_quad = 0.05;  ///< in a valid layout
Folds find_folds(const QuadLayout& layout, const Atlas& atlas);

/// WorkingMesh::corner_quads, for each node.
std::vector<int> corner_quads_of_nodes(const WorkingMesh& working, const Atlas& atlas,
                                       const std::vector<Place>& places);

}  // namespace nurbify
