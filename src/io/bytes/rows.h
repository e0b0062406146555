// The rows of a text file, read into a scan in parallel.
#pragma once

#include <functional>

#include "io/bytes/text.h"

namespace nurbify {

/// Pieces of about a megabyte that end at line ends, and never after a backslash.
std::vector<std::string_view> split_into_chunks(std::string_view text);

/// Calls read(index, part) for each of `count` chunks in parallel, and joins the parts in order. Of several errors, the
/// first in the file is thrown.
RawScan read_chunks(std::size_t count, const std::function<void(std::size_t, RawScan&)>& read);

/// For a mesh that ended early: throws FormatError if the last of the first `count` rows is not as wide as the first,
/// since then faces were taken for vertices.
void check_vertex_rows(std::string_view text, std::int64_t count);

/// Warns if rows are left after all that a file declares.
void expect_end(std::string_view rest, RawScan& scan);

/// Where the coordinates stand among the values of a row; -1 if they do not.
struct PointColumns {
  std::array<int, 3> point{-1, -1, -1}, normal{-1, -1, -1};

  bool has_point() const { return point[0] >= 0 && point[1] >= 0 && point[2] >= 0; }
  bool has_normal() const { return normal[0] >= 0 && normal[1] >= 0 && normal[2] >= 0; }
  /// The last column that is needed.
  int last() const;
};

/// Reads rows of words, one point to a row, in parallel. `rows` is part of `file`. A short row is an error, unless the
/// file breaks off in it.
RawScan read_point_rows(std::string_view rows, const PointColumns& columns, std::string_view file);

}  // namespace nurbify
