// How a table is laid out: its delimiter, its style of numbers, where it begins, and which columns hold the point.
#pragma once

#include "io/bytes/rows.h"
#include "io/table/table_cells.h"

namespace nurbify {

/// Lines in the file's order: the first thousand, and a few from each later part.
std::vector<std::string_view> sample_lines(std::string_view text);

struct TableLayout {
  char delimiter = any_space;
  NumberStyle style;
  PointColumns columns;
  std::string_view body;  ///< the text from the header or the first row on
  std::size_t sampled_points = 0;
  std::vector<std::string> warnings;
  std::optional<FormatError> doubt;  ///< why the table cannot be read this way after all
};

/// `sample` is of `text`. `given` columns count from 1. A table with no points has no `sampled_points`.
TableLayout find_layout(std::string_view text, const std::vector<std::string_view>& sample,
                        const std::optional<std::array<int, 3>>& given);

}  // namespace nurbify
