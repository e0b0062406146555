// One small scan in every format that is read, for the readers' tests and as seeds for their fuzzers.
#pragma once

#include <algorithm>
#include <bit>
#include <string>
#include <vector>

#include "nurbify/scan.h"

namespace nurbify::samples {

/// A square pyramid, closed and facing outward. Its coordinates are exact in every format.
Scan pyramid();

struct File {
  std::string name, format, content;
  bool mesh;  ///< whether it holds the pyramid's faces as well as its points
  bool binary;
  bool knows_its_length = true;  ///< if binary: whether any cut is noticed
};

/// The pyramid in each format and variant.
std::vector<File> files();

inline constexpr std::endian little = std::endian::little, big = std::endian::big;

/// The values as a binary file holds them.
template <class... Values>
std::string bytes(std::endian order, Values... values) {
  const auto one = [&](auto value) {
    std::string text(reinterpret_cast<const char*>(&value), sizeof value);
    if (order != std::endian::native) std::ranges::reverse(text);
    return text;
  };
  return (one(values) + ...);
}

}  // namespace nurbify::samples
