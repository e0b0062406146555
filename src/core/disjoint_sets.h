#pragma once

#include <numeric>
#include <utility>
#include <vector>

namespace nurbify {

/// Union-find. A set's root is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

  int root(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  /// False if the two were in one set already.
  bool join(int a, int b) {
    a = root(a);
    b = root(b);
    if (a > b) std::swap(a, b);
    parent_[b] = a;
    return a != b;
  }

  struct Labels {
    std::vector<int> of_item;  ///< sets are numbered from 0, in the order of their lowest members
    int count = 0;
  };

  Labels labels() {
    Labels labels{std::vector<int>(parent_.size())};
    for (int i = 0; i < parent_.size(); ++i)  // a parent is lower than its child
      labels.of_item[i] = parent_[i] == i ? labels.count++ : labels.of_item[parent_[i]];
    return labels;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace nurbify
