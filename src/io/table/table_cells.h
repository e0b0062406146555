// The cells of a table's row, as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace nurbify {

/// A point lies among so many columns.
inline constexpr int max_columns = 256;

/// As a delimiter, any run of spaces and tabs.
inline constexpr char any_space = ' ';
/// In the order in which they are preferred.
inline constexpr char delimiters[] = {'\t', ';', ',', '|', any_space};

/// Whether the line is empty or a comment.
bool is_comment(std::string_view line);

/// Fills `cells` with at most `limit` cells, trimmed and without their quotes. Where spaces part the cells, numbers
/// of a fixed width that touch are parted too.
void split_cells(std::string_view row, char delimiter, std::size_t limit, std::vector<std::string_view>& cells);

/// The decimal mark that this cell proves, or 0: "1,5" and "1.234,5" prove a comma, but "1,234" nothing.
char proven_decimal_mark(std::string_view cell);

/// How a table writes its numbers.
struct NumberStyle {
  char group_mark = 0;        ///< what a mark that could be either is taken for: "1,234" is 1234 if this is a comma
  bool spaces_group = false;  ///< "1 234" is a number
};

/// Also reads grouped digits, typographic minus signs, brackets, and a unit of length after the number.
std::optional<double> parse_cell(std::string_view cell, const NumberStyle& style);
std::ptrdiff_t count_numbers(const std::vector<std::string_view>& cells, const NumberStyle& style = {});

/// What a column's name says that it holds.
struct ColumnName {
  int axis = -1;  ///< 0 to 2, or -1 for any other column
  bool normal = false;
  int extra_words = 0;  ///< of two names for one axis, the plainer is taken
};
ColumnName interpret_name(std::string_view name);

}  // namespace nurbify
