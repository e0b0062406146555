// Numbers and records of binary files.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

template <class T>
T load(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(T)> copy;
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<T>(copy);
}

enum class Scalar { int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64 };

inline std::size_t size_of(Scalar type) {
  constexpr std::size_t sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return sizes[static_cast<int>(type)];
}

double load_scalar(const char* bytes, Scalar type, std::endian order);

/// Takes `count` records of `size` bytes off the front. Throws FormatError, naming `what`, if the file is too short.
const char* take_records(std::string_view& bytes, std::uint64_t count, std::uint64_t size, std::string_view what);

/// One number in each of a run of records.
struct BinaryColumn {
  const char* first;
  std::size_t stride;
  Scalar type;
  std::endian order = std::endian::little;
};

/// Gathers three columns, in parallel.
std::vector<Vec3> load_vectors(const std::array<BinaryColumn, 3>& columns, std::size_t count);

/// Adds a vector for each three values.
void append_vectors(const std::vector<double>& values, std::vector<Vec3>& vectors);

}  // namespace nurbify
