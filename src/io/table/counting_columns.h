// Columns before the point that only count: a row and a column, a section, a line.
#pragma once

#include <span>

#include "io/table/table_cells.h"

namespace nurbify {

/// How many of the columns come before the point. If there is a second reading, it is that none do.
struct CountingColumns {
  int count = 0;
  bool in_doubt = false;
};

/// Reads every row of `text`. `columns` are those that hold numbers, at least four.
CountingColumns find_counting_columns(std::string_view text, char delimiter, const NumberStyle& style,
                                      std::span<const int> columns);

}  // namespace nurbify
