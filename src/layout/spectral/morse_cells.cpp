// Paths of steepest descent merge, and would leave cells without width. So each is drawn as a geodesic instead, through
// vertices that no path has used, which also is the straightening of Branch, Prieto and Boulanger, section 4.2. Any
// edge that is left joining two used vertices is split, so there is always a free lane beside a path. Descending paths
// keep to their basins, and cut the mesh into one disc for each maximum; in a disc, ascending paths cannot go wrong.
#include "layout/spectral/morse_cells.h"

#include <map>
#include <set>
#include <utility>

#include "core/disjoint_sets.h"

namespace nurbify {
namespace {

constexpr double foreign_slowness = 12;

class Drawing {
 public:
  Drawing(FastMarching& marching, const MorseComplex& complex)
      : marching_(marching), mesh_(marching.mesh()), basins_(complex.basins), roles_(basins_.size(), free) {}

  bool descend(const MorseComplex& complex) {
    std::vector<std::array<int, 2>> ends;
    for (const MorseComplex::Saddle& saddle : complex.saddles)
      ends.push_back({tail(mesh_, saddle.half_edge), head(mesh_, saddle.half_edge)});
    for (const auto& [from, to] : ends) saddles_.push_back(split(mesh_.find_half_edge(from, to)));
    for (const std::vector<int>& border : border_loops(mesh_)) {
      for (std::size_t i = 0; i < border.size(); ++i) {
        roles_[border[i]] = on_path;
        path_edges_.insert(std::minmax(border[i], border[(i + 1) % border.size()]));
      }
    }
    for (const int vertex : complex.minima) roles_[vertex] = node;
    for (const int vertex : saddles_) roles_[vertex] = node;
    for (int vertex = 0; vertex < roles_.size(); ++vertex)
      if (roles_[vertex] != free) keep_lanes_open(vertex);

    for (std::size_t i = 0; i < saddles_.size(); ++i) {
      for (int k = 0; k < 2 && complex.saddles[i].maxima[1] >= 0; ++k) {
        const int basin = complex.saddles[i].minima[k];
        if (!draw(saddles_[i], complex.minima[basin],
                  [&](int vertex) { return basins_[vertex] == basin ? 1 : foreign_slowness; }))
          return false;
      }
    }
    return true;
  }

  // A maximum moves to the middle of its disc, which also takes it off a border.
  bool ascend() {
    DisjointSets discs = free_pieces();
    std::vector<int> used, disc_of(roles_.size());
    for (int vertex = 0; vertex < roles_.size(); ++vertex) {
      disc_of[vertex] = discs.root(vertex);
      if (roles_[vertex] != free) used.push_back(vertex);
    }
    std::map<int, int> middles;
    for (const int vertex : marching_.march(used, [&](int v) { return roles_[v] == free ? 1 : HUGE_VAL; }))
      if (roles_[vertex] == free) middles[disc_of[vertex]] = vertex;
    std::vector<std::pair<int, int>> paths;
    for (const int saddle : saddles_) {
      std::set<int> beside;
      for (const int h : mesh_.leaving(saddle))
        if (roles_[head(mesh_, h)] == free) beside.insert(middles[disc_of[head(mesh_, h)]]);
      for (const int maximum : beside) paths.emplace_back(saddle, maximum);
    }
    for (const auto& [disc, maximum] : middles) roles_[maximum] = node;
    for (const auto& [disc, maximum] : middles) keep_lanes_open(maximum);
    return std::ranges::all_of(
        paths, [&](const auto& path) { return draw(path.first, path.second, [](int) { return 1.0; }); });
  }

  std::optional<std::vector<MorseCell>> cells() {
    DisjointSets pieces = free_pieces();
    std::vector<MorseCell> cells;
    std::map<int, int> cell_of_piece;
    std::vector<char> seen(mesh_.twins.size());
    for (int start = 0; start < seen.size(); ++start) {
      if (seen[start] || roles_[tail(mesh_, start)] != node || !is_path_edge(start)) continue;
      std::vector<std::vector<int>> sides;
      for (int h = start; !std::exchange(seen[h], true);) {
        if (roles_[tail(mesh_, h)] == node) sides.push_back({tail(mesh_, h)});
        sides.back().push_back(head(mesh_, h));
        for (h = next_half_edge(h); !is_path_edge(h);) h = next_half_edge(mesh_.twins[h]);
      }
      const int inside = head(mesh_, next_half_edge(start));
      if (sides.size() != 4 || roles_[inside] != free ||
          !cell_of_piece.emplace(pieces.root(inside), cells.size()).second)
        return std::nullopt;
      cells.push_back({{sides[0], sides[1], sides[2], sides[3]}});
    }
    for (int vertex = 0; vertex < roles_.size(); ++vertex) {
      if (roles_[vertex] != free) continue;
      const auto cell = cell_of_piece.find(pieces.root(vertex));
      if (cell == cell_of_piece.end()) return std::nullopt;
      cells[cell->second].inner_vertices.push_back(vertex);
    }
    return cells;
  }

 private:
  enum Role : char { free, on_path, node };

  bool is_path_edge(int h) const { return path_edges_.contains(std::minmax({tail(mesh_, h), head(mesh_, h)})); }

  int split(int half_edge) {
    const int from = tail(mesh_, half_edge), to = head(mesh_, half_edge);
    // A lane beside a path belongs to the basin of that path.
    basins_.push_back(basins_[roles_[to] == on_path ? to : from]);
    roles_.push_back(free);
    return marching_.split(half_edge);
  }

  void keep_lanes_open(int vertex) {
    for (const int h : mesh_.leaving(vertex))
      if (roles_[head(mesh_, h)] != free && !is_path_edge(h)) split(h);
  }

  bool draw(int from, int to, const FastMarching::Slowness& slowness) {
    marching_.march(
        {to}, [&](int vertex) { return vertex == from           ? 1
                                       : roles_[vertex] == free ? slowness(vertex)
                                                                : HUGE_VAL; },
        from);
    if (!std::isfinite(marching_.distance(from))) return false;
    const std::vector<int> path = marching_.trace_back(from);
    for (std::size_t i = 1; i < path.size(); ++i) {
      path_edges_.insert(std::minmax(path[i - 1], path[i]));
      if (i + 1 < path.size()) roles_[path[i]] = on_path;
    }
    for (const int vertex : path) keep_lanes_open(vertex);
    return true;
  }

  DisjointSets free_pieces() const {
    DisjointSets pieces(static_cast<int>(roles_.size()));
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (roles_[tail(mesh_, h)] == free && roles_[head(mesh_, h)] == free) pieces.join(tail(mesh_, h), head(mesh_, h));
    return pieces;
  }

  FastMarching& marching_;
  const IntrinsicMesh& mesh_;
  std::vector<int> basins_, saddles_;
  std::vector<Role> roles_;
  std::set<std::pair<int, int>> path_edges_;
};

}  // namespace

std::optional<std::vector<MorseCell>> draw_cells(FastMarching& mesh, const MorseComplex& complex) {
  Drawing drawing(mesh, complex);
  return drawing.descend(complex) && drawing.ascend() ? drawing.cells() : std::nullopt;
}

}  // namespace nurbify
