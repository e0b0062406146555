// What the reader of each format hands over, and the checks that they all share.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "nurbify/scan.h"

namespace nurbify {

inline constexpr std::int64_t max_points = 100'000'000, max_triangles = 200'000'000;

/// Why a file cannot be read. parse_scan() adds the file's name and the line.
struct FormatError : std::runtime_error {
  template <class... Arguments>
  explicit FormatError(fmt::format_string<Arguments...> format, Arguments&&... arguments)
      : std::runtime_error(fmt::format(format, std::forward<Arguments>(arguments)...)) {}

  /// The same error, blamed on the line that holds this part of the file's text.
  FormatError at(std::string_view text) const {
    FormatError error = *this;
    error.place = text.data();
    return error;
  }

  const char* place = nullptr;
};

/// Throws FormatError for a count beyond the limit.
void check_point_count(std::int64_t count);
void check_triangle_count(std::int64_t count);

/// A file's content as it stands: points may not be finite, and indices may be wrong.
struct RawScan : Scan {
  /// A face of more than three corners, held as a fan of triangles.
  struct Polygon {
    int first_triangle, corners;
  };

  std::vector<Polygon> polygons;
  std::string format;
  std::vector<std::string> warnings, reading;
  std::optional<Unit> unit;
  int first_index = 0;  ///< the number that the format gives to its first vertex, for messages

  /// Corners count from 0. A face of under three corners is ignored.
  void add_face(std::span<const std::int64_t> corners);

  /// Strips are parted by -1. Every other triangle is turned, and those with a repeated corner only join strips.
  void add_strips(std::span<const std::int64_t> indices);
  /// Adds the points and faces of a later part of the same file.
  void append(const RawScan& part);

  /// Warns if a text file holds fewer of something than it declares.
  void expect_rows(std::int64_t found, std::int64_t declared, std::string_view what);
};

/// Throws FormatError if a face uses a vertex that is not there.
void check_indices(const RawScan& raw);

/// Checks the indices, and drops what read_scan() promises to drop, with warnings. Throws FormatError.
ScanFile finish_scan(RawScan raw);

}  // namespace nurbify
