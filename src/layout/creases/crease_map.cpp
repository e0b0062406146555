// Directions and turns are measured between chords, so that the jags of a scanned crease average out.
#include "layout/creases/crease_map.h"

#include "layout/corner.h"
#include "layout/creases/chains.h"

namespace nurbify {
namespace {

class CornerFinder {
 public:
  CornerFinder(const HalfEdgeMesh& mesh, const std::vector<FlatPatch>& facets, const std::set<int>& half_edges,
               double feature_scale)
      : mesh_(mesh), facets_(facets), creases_(half_edges), feature_scale_(feature_scale) {}

  CreaseMap result() const {
    CreaseMap creases;
    for (const int h : creases_) creases[{tail(mesh_, h), head(mesh_, h)}] = straight_quads;
    std::map<int, Vec3> directions;  // of the half-edges that leave corners
    for (const Chain& chain : find_chains(mesh_, creases_)) {
      const int count = static_cast<int>(chain.half_edges.size());
      for (int i = 0; i <= count; ++i) {
        if ((chain.is_loop() || (i > 0 && i < count)) && !is_corner(chain, i % count)) continue;
        if (i < count) directions[chain.half_edges[i]] = chain.chord(i, 1, long_reach * feature_scale_);
        if (i > 0) directions[mesh_.twins[chain.half_edges[i - 1]]] = chain.chord(i, -1, long_reach * feature_scale_);
      }
    }
    for (const auto& [h, direction] : directions)
      creases[{tail(mesh_, h), head(mesh_, h)}] =
          std::clamp<int>(std::lround(sector_angle(h, directions) / (pi / 2)), 1, 4);
    return creases;
  }

 private:
  Vec3 edge(int h) const { return edge_vector(mesh_, h); }

  // The sharpest point of a bend that is as sharp from near as from afar.
  bool is_corner(const Chain& chain, int i) const {
    const auto sharpness = [&](int at) {
      return chain.turn(at, short_reach * feature_scale_) + chain.turn(at, long_reach * feature_scale_);
    };
    const double near = chain.turn(i, short_reach * feature_scale_), far = chain.turn(i, long_reach * feature_scale_);
    if (!is_corner_turn(near, far)) return false;
    const int count = static_cast<int>(chain.half_edges.size());
    for (const int step : {1, -1}) {
      for (int steps = 1; steps < count; ++steps) {
        const int other = chain.is_loop() ? (i + step * steps + count) % count : i + step * steps;
        if ((chain.points[other] - chain.points[i]).norm() > short_reach * feature_scale_) break;
        if (!chain.is_loop() && (other == 0 || other == count)) return false;
        if (std::pair(sharpness(other), other) > std::pair(sharpness(i), i)) return false;
      }
    }
    return true;
  }

  // Between the directions of two creases, as a rough scan's triangles tell no more than how many turns that makes.
  double sector_angle(int first, const std::map<int, Vec3>& directions) const {
    double sum = 0;
    Vec3 up = Vec3::Zero();
    int h = first;
    do {
      const double angle = angle_between(edge(h), -edge(previous_half_edge(h)));
      sum += angle;
      up += angle * facets_[h / 3].normal;
      h = mesh_.twins[previous_half_edge(h)];
    } while (h >= 0 && !creases_.contains(h));
    if (h == first) return 2 * pi;
    if (!directions.contains(h)) return sum;
    const Vec3 &from = directions.at(first), &to = directions.at(h);
    const double angle = std::copysign(angle_between(from, to), from.cross(to).dot(up));
    return angle + 2 * pi * std::round((sum - angle) / (2 * pi));
  }

  const HalfEdgeMesh& mesh_;
  const std::vector<FlatPatch>& facets_;
  const std::set<int>& creases_;
  double feature_scale_;
};

}  // namespace

CreaseMap map_creases(const HalfEdgeMesh& mesh, const std::vector<FlatPatch>& facets, const std::set<int>& half_edges,
                      double feature_scale) {
  return CornerFinder(mesh, facets, half_edges, feature_scale).result();
}

double crease_length(const HalfEdgeMesh& mesh, const CreaseMap& creases) {
  double length = 0;
  for (const auto& [edge, quads] : creases) length += (mesh.points[edge.first] - mesh.points[edge.second]).norm() / 2;
  return length;
}

bool are_ragged(const HalfEdgeMesh& mesh, const CreaseMap& creases) {
  constexpr double least_flaws = 5, flaws_per_junction = 0.1, breaks_per_diagonal = 12;
  struct Vertex {
    int degree = 0;
    bool is_corner = false;
  };
  std::map<int, Vertex> vertices;
  double flaws = 0, junctions = 0;
  for (const auto& [edge, quads] : creases) {
    ++vertices[edge.first].degree;
    vertices[edge.first].is_corner |= quads != straight_quads;
  }
  for (const auto& [index, vertex] : vertices) (vertex.degree > 2 ? junctions : flaws) += vertex.is_corner;
  return flaws >= std::max(least_flaws, flaws_per_junction * junctions) &&
         flaws + junctions > breaks_per_diagonal * crease_length(mesh, creases) / diagonal(mesh);
}

void split_crease(CreaseMap& creases, int a, int b, int middle) {
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
    const auto whole = creases.extract({from, to});
    if (!whole) return;
    creases[{from, middle}] = whole.mapped();
    creases[{middle, to}] = straight_quads;
  }
}

}  // namespace nurbify
