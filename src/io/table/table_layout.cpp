// A sample of rows from all over the file is tried with each delimiter, and the one that gives the most points is
// taken. Columns go by the names in a header. With none, the point is the first three columns of numbers after any that
// count, and a normal is three later columns that make unit vectors.
#include "io/table/table_layout.h"

#include <algorithm>
#include <limits>
#include <set>

#include "core/words.h"
#include "io/table/counting_columns.h"
#include "io/table/height_matrix.h"

namespace nurbify {
namespace {

using Cells = std::vector<std::string_view>;

std::string as_flag(const std::array<int, 3>& columns) {
  return fmt::format("--columns {},{},{}", columns[0] + 1, columns[1] + 1, columns[2] + 1);
}

// The sample as one delimiter divides it.
class Trial {
 public:
  Trial(std::string_view text, const Cells& lines, char delimiter, const std::optional<std::array<int, 3>>& given)
      : text_(text) {
    layout_.body = text;
    layout_.delimiter = delimiter;
    layout_.style.spaces_group = delimiter != ',';
    Cells cells;
    for (const std::string_view line : lines) {
      split_cells(line, delimiter, max_columns, cells);
      if (count_numbers(cells, layout_.style) >= 3 && !is_comment(line)) {
        rows_.push_back(cells);
        lines_.push_back(line);
      } else if (rows_.size() <= stray_rows) {
        preamble_.push_back(line);
      }
    }
    if (rows_.empty()) return;
    const bool named = use_header();
    skip_numbers_above();
    for (int column = 0; column < max_columns; ++column)
      if (2 * std::ranges::count_if(rows_, [&](const Cells& row) { return value(row, column).has_value(); }) >
          std::ssize(rows_))
        numeric_.push_back(column);
    guessed_ = !given && !named && numeric_.size() >= 3;
    if (guessed_) layout_.columns = columns_after(0);
    if (given) use_given(*given);
    if (!layout_.columns.has_point()) return;
    for (const Cells& row : rows_)
      layout_.sampled_points +=
          std::ranges::all_of(layout_.columns.point, [&](int i) { return value(row, i).has_value(); });
  }

  std::size_t sampled_points() const { return layout_.sampled_points; }

  /// Does what is worth doing for the best delimiter alone.
  TableLayout settle() && {
    if (layout_.sampled_points == 0) return std::move(layout_);
    if (guessed_) guess_columns();
    find_group_mark();
    return std::move(layout_);
  }

 private:
  // So many rows of numbers, such as a date, a bounding box or a matrix, may come before the header or the table.
  static constexpr std::size_t stray_rows = 16;

  std::optional<double> value(const Cells& row, int column) const {
    return column < row.size() ? parse_cell(row[column], layout_.style) : std::nullopt;
  }

  const Cells& typical_row() const { return rows_[rows_.size() / 2]; }

  bool use_header() {
    for (auto line = preamble_.rbegin(); line != preamble_.rend(); ++line) {
      const bool commented = is_comment(*line);
      const Cells names =
          header_cells(commented ? line->substr(std::min(line->size(), line->find_first_not_of("#!%*/ "))) : *line);
      PointColumns columns = named_columns(names);
      const int surplus = static_cast<int>(typical_row().size() - names.size());
      if (surplus == 0 && !commented && std::ranges::count(columns.point, -1) == 1)
        layout_.warnings.emplace_back("the header names only two of x, y and z, so the columns were taken in order");
      if (!columns.has_point() || (surplus != 0 && commented)) continue;
      if (layout_.delimiter == any_space && surplus < 0) {  // names with spaces in them, which tell only the order
        for (int k = 0; k < 3; ++k)
          rank_of_axis_[k] =
              static_cast<int>(std::ranges::count_if(columns.point, [&](int i) { return i < columns.point[k]; }));
        continue;
      }
      if (surplus > 0 && layout_.delimiter == ',' && all_whole(0, static_cast<int>(typical_row().size())))
        layout_.doubt = FormatError(
                            "the rows have more cells than the header, as if commas were both decimal marks and "
                            "delimiters; save it with semicolons or decimal points")
                            .at(*line);
      if (surplus == 1 && (!value(typical_row(), 0) || is_index(0)))  // R names no column for its row names
        for (std::array<int, 3>* vector : {&columns.point, &columns.normal})
          for (int& column : *vector) column += column >= 0;
      layout_.columns = columns;
      const std::string_view header = *std::ranges::find(preamble_, *line);
      const auto above =
          std::ranges::count_if(lines_, [&](std::string_view row) { return row.data() < header.data(); });
      if (commented || above == rows_.size()) return true;
      begin_at(header, above);
      has_header_ = true;
      return true;
    }
    return false;
  }

  // Leaves out the first rows, which lie above that line.
  void begin_at(std::string_view line, std::size_t rows) {
    layout_.body = text_.substr(line.data() - text_.data());
    if (rows > 0)
      layout_.warnings.push_back(fmt::format("skipped {} of numbers above the table, first line {}: {}",
                                             counted(rows, "line"), line_number(text_, lines_[0].data()),
                                             quote(lines_[0])));
    rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(rows));
    lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(rows));
  }

  // In a table of one width, the lines at the top are no part of it for as long as most of them have another.
  void skip_numbers_above() {
    if (has_header_) return;
    const std::ptrdiff_t numbers = count_numbers(typical_row(), layout_.style);
    const auto is_odd = [&](const Cells& row) {
      return row.size() != typical_row().size() && count_numbers(row, layout_.style) != numbers;
    };
    std::size_t odd = 0, above = 0;
    for (std::size_t i = 0; i < std::min(stray_rows, rows_.size() / 2); ++i)
      if (is_odd(rows_[i]) && 2 * ++odd > i) above = i + 1;
    if (above > 0 && 10 * std::count_if(rows_.begin() + static_cast<std::ptrdiff_t>(above), rows_.end(), is_odd) <
                         rows_.size() - above)
      begin_at(lines_[above], above);
  }

  void use_given(const std::array<int, 3>& given) {
    for (int k = 0; k < 3; ++k) layout_.columns.point[k] = given[k] - 1;
    layout_.columns.normal = {-1, -1, -1};  // whose axes may be in any order
    layout_.doubt.reset();
    std::erase_if(layout_.warnings, [](const std::string& warning) { return warning.starts_with("the header"); });
  }

  Cells header_cells(std::string_view line) const {
    Cells names;
    split_cells(line, layout_.delimiter, max_columns, names);
    if (layout_.delimiter == any_space)  // the units of "X (mm) Y (mm) Z (mm)"
      std::erase_if(names, [](std::string_view name) { return name.starts_with('(') || name.starts_with('['); });
    return names;
  }

  static PointColumns named_columns(const Cells& names) {
    PointColumns columns;
    for (int i = 0; i < names.size(); ++i) {
      const ColumnName name = interpret_name(names[i]);
      if (name.axis < 0) continue;
      int& column = (name.normal ? columns.normal : columns.point)[name.axis];
      if (column < 0 || name.extra_words < interpret_name(names[column]).extra_words) column = i;
    }
    return columns;
  }

  bool all_whole(int first, int end) const {
    return std::ranges::all_of(rows_, [&](const Cells& row) {
      for (int column = first; column < std::min<int>(end, row.size()); ++column)
        if (row[column].find_first_of(".,") != std::string_view::npos) return false;
      return true;
    });
  }

  // Whole numbers, each used once, that count up by one or stand beside fractions.
  bool is_index(int column) const {
    if (!all_whole(column, column + 1)) return false;
    std::set<double> seen;
    for (const Cells& row : rows_)
      if (const auto number = value(row, column); number && (!(*number >= 0) || !seen.insert(*number).second))
        return false;
    const auto successors = std::ranges::count_if(seen, [&](double number) { return seen.contains(number + 1); });
    return (seen.size() >= 3 && 2 * successors >= std::ssize(seen)) || !all_whole(column + 3, column + 4);
  }

  bool holds_normals(const std::array<int, 3>& columns) const {
    std::size_t unit = 0;
    bool negative = false;  // unlike colours
    for (const Cells& row : rows_) {
      Vec3 vector;
      for (int k = 0; k < 3; ++k) vector[k] = value(row, columns[k]).value_or(0);
      unit += std::abs(vector.norm() - 1) < 0.02;
      negative |= vector.minCoeff() < 0;
    }
    return negative && 10 * unit >= 9 * rows_.size();
  }

  PointColumns columns_after(std::size_t skipped) const {
    PointColumns columns;
    for (int k = 0; k < 3; ++k) columns.point[k] = numeric_[skipped + rank_of_axis_[k]];
    for (std::size_t i = skipped + 3; i + 2 < numeric_.size() && !columns.has_normal(); ++i)
      if (const std::array triple{numeric_[i], numeric_[i + 1], numeric_[i + 2]}; holds_normals(triple))
        columns.normal = triple;
    return columns;
  }

  bool may_be_heights() const {
    std::vector<std::vector<double>> matrix;
    for (const Cells& row : rows_) {
      std::vector<double>& heights = matrix.emplace_back();
      for (int column = numeric_[0]; column <= numeric_.back(); ++column)
        heights.push_back(value(row, column).value_or(std::numeric_limits<double>::quiet_NaN()));
    }
    return may_be_height_matrix(matrix);
  }

  // Only where the sample begins with whole numbers is the whole file read for this.
  CountingColumns counters_after(std::size_t skipped) const {
    if (numeric_.size() < skipped + 4) return {};
    for (const Cells& row : rows_)
      if (const auto number = value(row, numeric_[skipped]); number && *number != std::floor(*number)) return {};
    if (numeric_.size() >= skipped + 6 &&
        holds_normals({numeric_[skipped + 3], numeric_[skipped + 4], numeric_[skipped + 5]}))
      return {};
    return find_counting_columns(layout_.body, layout_.delimiter, layout_.style, std::span(numeric_).subspan(skipped));
  }

  void guess_columns() {
    if (layout_.delimiter == ',' && numeric_.size() >= 6 && all_whole(0, max_columns)) doubt_split_decimals();
    if (layout_.doubt) return;
    const bool indexed = numeric_.size() > 3 && is_index(numeric_[0]);
    if (may_be_heights()) {
      layout_.doubt = FormatError(
          "it may be a matrix of heights, or points with more columns; give --grid DX[,DY] with the spacing, or {}",
          as_flag(columns_after(indexed).point));
      return;
    }
    const CountingColumns counters = counters_after(indexed);
    const int skipped = indexed + counters.count;
    layout_.columns = columns_after(skipped);
    if (counters.in_doubt)
      layout_.doubt = FormatError(
          "its first whole numbers may be coordinates, or may only count; give {} for the one, or {} for the other",
          as_flag(columns_after(indexed).point), as_flag(layout_.columns.point));
    else if (skipped > 0)
      layout_.warnings.push_back(
          fmt::format("took the first {} for {}; --columns, or a header such as x y z, names the point's",
                      skipped == 1 ? "column of numbers" : counted(skipped, "column") + " of numbers",
                      skipped == 1 ? "an index" : "indices"));
  }

  // In "1,05,-2,50,3,25" no second cell has a sign, and some begin with a zero or vary in a way that colours cannot.
  void doubt_split_decimals() {
    bool padded = false;
    for (const Cells& row : rows_) {
      for (std::size_t i = 1; i < std::min<std::size_t>(row.size(), 6); i += 2) {
        if (row[i].starts_with('-')) return;
        padded |= row[i].size() > 1 && row[i][0] == '0';
      }
    }
    if (padded)
      layout_.doubt =
          FormatError("commas seem to be both decimal marks and delimiters; save it with semicolons or decimal points")
              .at(rows_[0][0]);
  }

  // A mark groups thousands only if the coordinates prove that the other one is the decimal mark.
  void find_group_mark() {
    bool point = false, comma = false, any_comma = false;
    for (const Cells& row : rows_) {
      for (const int column : layout_.columns.point) {
        if (!value(row, column)) continue;
        point |= proven_decimal_mark(row[column]) == '.';
        comma |= proven_decimal_mark(row[column]) == ',';
        any_comma |= row[column].find(',') != std::string_view::npos;
      }
    }
    if (point != comma) layout_.style.group_mark = point ? ',' : '.';
    if (any_comma && !point && !comma)
      layout_.warnings.emplace_back("took the commas in numbers such as 1,234 for decimal marks");
  }

  std::string_view text_;
  TableLayout layout_;
  bool has_header_ = false, guessed_ = false;
  std::array<int, 3> rank_of_axis_{0, 1, 2};
  std::vector<std::string_view> preamble_;
  std::vector<Cells> rows_;   ///< those with three numbers or more
  Cells lines_;               ///< of those rows
  std::vector<int> numeric_;  ///< the columns that hold numbers in most rows
};

}  // namespace

std::vector<std::string_view> sample_lines(std::string_view text) {
  constexpr int first_lines = 1000, parts = 32, lines_per_part = 16;
  std::vector<std::string_view> lines;
  const auto take = [&](int count) {
    while (count > 0 && !text.empty()) {
      const std::string_view line = take_line(text);
      if (!trimmed(line).empty()) lines.push_back(line);
      count -= !is_comment(line);
    }
  };
  take(first_lines);
  for (int left = parts; left > 1; --left) {
    text.remove_prefix(text.size() / left);
    take_line(text);
    take(lines_per_part);
  }
  return lines;
}

TableLayout find_layout(std::string_view text, const std::vector<std::string_view>& sample,
                        const std::optional<std::array<int, 3>>& given) {
  std::optional<Trial> best;
  for (const char delimiter : delimiters) {
    const auto holds_delimiter = [&](std::string_view line) { return line.find(delimiter) != line.npos; };
    if (delimiter != any_space && std::ranges::none_of(sample, holds_delimiter)) continue;
    Trial trial(text, sample, delimiter, given);
    if (!best || trial.sampled_points() > best->sampled_points()) best = std::move(trial);
  }
  return std::move(*best).settle();
}

}  // namespace nurbify
