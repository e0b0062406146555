// Removes vertices from an intrinsic mesh, and keeps track of where on it they lie. Its flips are not those of
// HalfEdgeMesh: they happen in the plane of two triangles, and change lengths without moving the surface.
#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "layout/intrinsic/decimate.h"
#include "layout/intrinsic/flat_star.h"

namespace nurbify {

/// Vertices and half-edges keep their numbers until result() is taken.
class IntrinsicEditor {
 public:
  /// Flips edges until they are Delaunay.
  explicit IntrinsicEditor(IntrinsicMesh mesh);

  const IntrinsicMesh& mesh() const { return mesh_; }
  bool has(int vertex) const { return leaving_[vertex] >= 0; }
  bool is_border(int vertex) const { return border_[vertex]; }
  bool is_on_feature(int vertex) const { return border_[vertex] || on_crease_[vertex]; }
  /// Whether a triangle at the vertex has changed since this was last asked; at first, true.
  bool take_change(int vertex) { return std::exchange(changed_[vertex], false); }

  /// Visits the half-edges that leave a vertex, anticlockwise, and from the border if there is one.
  template <class Visit>
  void for_spokes(int vertex, const Visit& visit) const {
    int first = leaving_[vertex];
    if (border_[vertex])
      while (mesh_.twins[first] >= 0) first = next_half_edge(mesh_.twins[first]);
    int h = first;
    do {
      visit(h);
      h = mesh_.twins[previous_half_edge(h)];
    } while (h >= 0 && h != first);
  }

  template <class Visit>
  void for_neighbours(int vertex, const Visit& visit) const {
    for_spokes(vertex, [&](int h) {
      visit(head(mesh_, h));
      if (mesh_.twins[previous_half_edge(h)] < 0) visit(tail(mesh_, previous_half_edge(h)));
    });
  }

  /// Fills in the star's spokes and ring, ready to be flattened. The vertex must not be a corner of creases.
  void collect_star(int vertex, FlatStar& star) const;
  /// Puts the star's ears in the place of its triangles.
  void remove(int vertex, FlatStar& star);
  /// False if the edge is a border or a crease, its two triangles are not convex, or the other diagonal exists.
  bool flip_edge(int h);
  /// Moves a crease that runs along the two sides at the half-edge's tail onto the third side of their triangle. False
  /// if that is a crease or a border already.
  bool lead_crease_past(int h);
  /// Flips the edges that have changed since the last call, and those that this spoils, until they are Delaunay.
  void restore_delaunay();

  Decimation result() const;

 private:
  using FlatTriangle = std::array<Vec2, 3>;
  // A removed vertex, in its triangle's list.
  struct Rider {
    int next = -1;
    Vec3 weights = Vec3::Zero();
  };
  struct Loose {
    int vertex;
    Vec2 at;
  };
  struct Seat {
    int triangle;
    FlatTriangle flat;
  };

  Side side(int h) const { return {mesh_.twins[h], mesh_.lengths[h], mesh_.creases[h]}; }
  Vec2 apex(int h) const;
  void set_triangle(int triangle, const Triangle& corners, const std::array<Side, 3>& sides);
  void note_change(int half_edge);
  void restore_triangle_inequality();
  void unseat(int h, const FlatTriangle& flat);
  void reseat(std::span<const Seat> seats);

  IntrinsicMesh mesh_;  // a dead triangle's first corner is -1
  std::vector<bool> border_, on_crease_;
  std::vector<char> changed_;
  std::vector<int> leaving_;  // a half-edge from each vertex; -1 once it is removed
  std::vector<int> first_rider_;
  std::vector<Rider> riders_;
  std::vector<int> suspects_;  // half-edges that may not be Delaunay
  std::vector<Loose> loose_;   // riders between unseat and reseat
  std::vector<Seat> seats_;
};

}  // namespace nurbify
