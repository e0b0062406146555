// The one mesh with connectivity. Half-edges are numbered by their triangles, as in mesh.h, so only their twins and the
// lists round the vertices are stored. A property is a vector with an entry for each vertex, half-edge or triangle.
#pragma once

#include <iterator>
#include <utility>
#include <vector>

#include "mesh/mesh.h"

namespace nurbify {

inline constexpr int on_border = -1, non_manifold = -2;

/// For each half-edge, the other one on its edge (whichever way that runs), or on_border, or non_manifold.
/// It is for one look at a scan that is not worth copying into a HalfEdgeMesh.
std::vector<int> find_twins(const Scan& mesh);

/// Any triangles will do, manifold or not; a cloud has none. After `triangles` have been changed by anything but the
/// functions here, reconnect() brings the rest up to date.
class HalfEdgeMesh : public Scan {
 public:
  /// The half-edges that leave one vertex.
  class Star {
   public:
    struct Iterator {
      using value_type = int;
      using difference_type = std::ptrdiff_t;

      const std::vector<int>* links = nullptr;
      int half_edge = -1;

      int operator*() const { return half_edge; }
      Iterator& operator++() { return half_edge = (*links)[half_edge], *this; }
      Iterator operator++(int) { return std::exchange(*this, {links, (*links)[half_edge]}); }
      bool operator==(const Iterator& other) const { return half_edge == other.half_edge; }
    };

    explicit Star(Iterator first) : first_(first) {}
    Iterator begin() const { return first_; }
    Iterator end() const { return {}; }

   private:
    Iterator first_;
  };

  HalfEdgeMesh() = default;
  HalfEdgeMesh(Scan scan) : Scan(std::move(scan)) { reconnect(); }

  std::vector<int> twins;  ///< as find_twins() gives them

  void reconnect();

  /// One for each triangle at the vertex, in ascending order until an edge is split.
  Star leaving(int vertex) const { return Star({&next_leaving_, first_leaving_[vertex]}); }
  /// The half-edge from a to b, or -1.
  int find_half_edge(int a, int b) const;
  /// Frees what those two need, which also makes edits quicker at a vertex with very many edges.
  void drop_stars();

  /// The corner of its triangle that is not on the half-edge.
  int apex(int half_edge) const { return tail(*this, previous_half_edge(half_edge)); }

  /// Adds a vertex in the middle of an edge of an oriented manifold, and returns it. The half-edge and its twin keep
  /// their first halves. Each one's second half starts a new triangle, which ends with the half-edge to the middle.
  int split_edge(int half_edge);

  /// Joins the apexes of an inner edge in its place: that is then the half-edge after this one. It drops the stars.
  void flip_edge(int half_edge);

 private:
  void join(int half_edge, int twin);
  int split_triangle(int half_edge, int middle);
  int& link_to(int vertex, int half_edge);

  std::vector<int> first_leaving_, next_leaving_;  // a list for each vertex, which ends with -1
};

/// Turns all triangles over.
void flip(HalfEdgeMesh& mesh);

}  // namespace nurbify
