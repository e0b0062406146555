// Discrete Morse theory on a tree and a cotree. Rising through the edges, each joins a vertex to the basin of a
// minimum; falling through those that are left, each joins a triangle to the hill of a maximum. An edge that would
// merge two basins or hills, both deeper than the persistence, stays, and is a saddle. So cancellation (Edelsbrunner,
// Harer and Zomorodian 2003) comes with the sweep, a multiple saddle comes apart into several edges, and the count is
// exact.
#include "layout/spectral/morse_complex.h"

#include <numeric>

#include "core/disjoint_sets.h"

namespace nurbify {
namespace {

// Sets that remember their best member, which is the one of least key.
class Regions {
 public:
  explicit Regions(std::vector<double> keys)
      : sets_(static_cast<int>(keys.size())), keys_(std::move(keys)), best_(keys_.size()) {
    std::iota(best_.begin(), best_.end(), 0);
  }

  int best(int item) { return best_[sets_.root(item)]; }

  // Joins the two unless they are one already, or both lie more than `depth` below `level`.
  bool join_if_shallow(int a, int b, double level, double depth) {
    const int first = best(a), second = best(b);
    if (first == second || level - std::max(keys_[first], keys_[second]) > depth) return false;
    sets_.join(a, b);
    best_[sets_.root(a)] = std::pair(keys_[first], first) < std::pair(keys_[second], second) ? first : second;
    return true;
  }

 private:
  DisjointSets sets_;
  std::vector<double> keys_;
  std::vector<int> best_;
};

// Numbers the distinct items in the order in which they are asked for.
class Numbering {
 public:
  explicit Numbering(std::size_t count) : numbers_(count, -1) {}
  int operator()(int item) {
    if (numbers_[item] < 0) {
      numbers_[item] = static_cast<int>(items.size());
      items.push_back(item);
    }
    return numbers_[item];
  }
  std::vector<int> items;

 private:
  std::vector<int> numbers_;
};

}  // namespace

int MorseComplex::cells() const {
  int count = 0;
  for (const Saddle& saddle : saddles) count += saddle.maxima[1] < 0 ? 1 : 2;
  return count;
}

std::vector<int> MorseComplex::valences() const {
  std::vector<int> counts(minima.size() + maxima);
  for (const Saddle& saddle : saddles) {
    for (const int k : {0, 1}) {
      ++counts[saddle.minima[k]];
      if (saddle.maxima[k] >= 0) ++counts[minima.size() + saddle.maxima[k]];
    }
  }
  return counts;
}

MorseComplex morse_complex(const IntrinsicMesh& mesh, const std::vector<double>& values, double persistence,
                           const std::vector<int>& border_minima) {
  const auto height = [&](int vertex) { return std::pair(values[vertex], vertex); };
  const auto order = [&](int h) {
    const auto from = height(tail(mesh, h)), to = height(head(mesh, h));
    return std::pair(std::max(from, to), std::min(from, to));
  };
  const auto level = [&](int h) { return order(h).first.first; };
  std::vector<int> edges;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] < h) edges.push_back(h);
  std::ranges::sort(edges, {}, order);

  std::vector<double> keys = values;
  for (const int vertex : border_minima) keys[vertex] = -HUGE_VAL;
  Regions basins(std::move(keys));
  constexpr double any_depth = 1e300;
  std::erase_if(edges, [&](int h) {
    return mesh.twins[h] < 0 && basins.join_if_shallow(tail(mesh, h), head(mesh, h), level(h), any_depth);
  });
  std::erase_if(edges, [&](int h) {
    return mesh.twins[h] >= 0 && basins.join_if_shallow(tail(mesh, h), head(mesh, h), level(h), persistence);
  });

  keys.clear();
  for (const auto& [a, b, c] : mesh.triangles) keys.push_back(-std::max({values[a], values[b], values[c]}));
  Regions hills(std::move(keys));
  std::ranges::reverse(edges);
  std::erase_if(edges, [&](int h) {
    return mesh.twins[h] >= 0 && hills.join_if_shallow(h / 3, mesh.twins[h] / 3, -level(h), persistence);
  });

  MorseComplex complex;
  Numbering minima(values.size()), maxima(mesh.triangles.size());
  for (int vertex = 0; vertex < values.size(); ++vertex) complex.basins.push_back(minima(basins.best(vertex)));
  for (int triangle = 0; triangle < mesh.triangles.size(); ++triangle) maxima(hills.best(triangle));
  for (const int h : edges)
    complex.saddles.push_back(
        {h,
         {complex.basins[tail(mesh, h)], complex.basins[head(mesh, h)]},
         {maxima(hills.best(h / 3)), mesh.twins[h] < 0 ? -1 : maxima(hills.best(mesh.twins[h] / 3))}});
  complex.minima = minima.items;
  complex.maxima = static_cast<int>(maxima.items.size());
  return complex;
}

bool cancel_degenerate_cells(MorseComplex& complex, const std::vector<double>& values) {
  using Saddle = MorseComplex::Saddle;
  // Merges `gone` into `kept`, and gives its number to the last.
  const auto renumber = [](int& number, int gone, int kept, int last) {
    if (number == gone) number = kept;
    if (number == last) number = gone;
  };
  for (;;) {
    const std::vector<int> valences = complex.valences();
    std::vector<char> on_border(complex.minima.size());
    for (const Saddle& saddle : complex.saddles)
      if (saddle.maxima[1] < 0) on_border[saddle.minima[0]] = on_border[saddle.minima[1]] = true;
    const auto has_one_minimum = [](const Saddle& s) { return s.minima[0] == s.minima[1]; };
    const auto has_one_maximum = [](const Saddle& s) { return s.maxima[0] == s.maxima[1]; };
    // An extremum of valence 1 lies inside a loop through its saddle, so the same test finds it.
    const auto can_cancel = [&](const Saddle& s) {
      return s.maxima[1] >= 0 && has_one_minimum(s) != has_one_maximum(s) &&
             (has_one_minimum(s) || !on_border[s.minima[0]] || !on_border[s.minima[1]]);
    };
    const auto found = std::ranges::find_if(complex.saddles, can_cancel);
    if (found == complex.saddles.end())
      return std::ranges::none_of(complex.saddles,
                                  [&](const Saddle& s) { return has_one_minimum(s) || has_one_maximum(s); }) &&
             !complex.saddles.empty();
    const Saddle saddle = *found;
    complex.saddles.erase(found);
    if (has_one_minimum(saddle)) {
      --complex.maxima;
      for (Saddle& other : complex.saddles)
        for (int& maximum : other.maxima) renumber(maximum, saddle.maxima[0], saddle.maxima[1], complex.maxima);
      continue;
    }
    const auto worth = [&](int minimum) {
      return std::tuple(on_border[minimum], valences[minimum] > 1, -values[complex.minima[minimum]]);
    };
    const auto [gone, kept] = worth(saddle.minima[0]) < worth(saddle.minima[1])
                                  ? saddle.minima
                                  : std::array{saddle.minima[1], saddle.minima[0]};
    const int last = static_cast<int>(complex.minima.size()) - 1;
    for (Saddle& other : complex.saddles)
      for (int& minimum : other.minima) renumber(minimum, gone, kept, last);
    for (int& basin : complex.basins) renumber(basin, gone, kept, last);
    complex.minima[gone] = complex.minima[last];
    complex.minima.pop_back();
  }
}

}  // namespace nurbify
