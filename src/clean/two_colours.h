// Splitting a graph in two, where some links want their ends together and others want them apart.
#pragma once

#include <vector>

namespace nurbify {

struct SignedLink {
  int a, b;
  double weight;  ///< positive if the two should have one colour, negative if not
};

/// A colour for each of `count` nodes, such that the links that are gone against weigh little. It is not always the
/// least, which is hard to find.
std::vector<char> two_colours(int count, std::vector<SignedLink> links);

}  // namespace nurbify
