// Tables of points. A sample of rows from all over the file is tried with each delimiter, and the one that gives the
// most points is taken. Columns go by the names in a header; with none, the point is the first three columns of
// numbers after any index, and a normal is three later columns that make unit vectors.
#include <algorithm>
#include <limits>
#include <set>

#include "io/bytes/text.h"
#include "io/formats.h"
#include "io/table/table_cells.h"

namespace nurbify {
namespace {

using Cells = std::vector<std::string_view>;

constexpr std::size_t max_columns = 256;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.empty() || line[0] == '#' || line[0] == '!' || line[0] == '%' || line[0] == '*' || line.starts_with("//");
}

// Lines in the file's order: the first thousand, and a few from each later part.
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

struct Layout {
  char delimiter = any_space;
  NumberStyle style;
  PointColumns columns;
  std::string_view header;  ///< the line, if there is one
  std::size_t sampled_points = 0;
  std::vector<std::string> warnings;
  std::optional<FormatError> doubt;  ///< why the table cannot be read this way after all
};

// The sample as one delimiter divides it.
class Trial {
 public:
  Trial(const std::vector<std::string_view>& lines, char delimiter) {
    layout_.delimiter = delimiter;
    layout_.style.spaces_group = delimiter != ',';
    Cells cells;
    for (const std::string_view line : lines) {
      split_cells(line, delimiter, max_columns, cells);
      const auto numbers = std::ranges::count_if(
          cells, [&](std::string_view cell) { return parse_cell(cell, layout_.style).has_value(); });
      if (numbers >= 3 && !is_comment(line))
        rows_.push_back(cells);
      else if (rows_.size() <= stray_rows)
        preamble_.push_back(line);
    }
  }

  Layout layout() && {
    if (rows_.empty()) return std::move(layout_);
    for (int column = 0; column < max_columns; ++column)
      if (2 * std::ranges::count_if(rows_, [&](const Cells& row) { return value(row, column).has_value(); }) >
          std::ssize(rows_))
        numeric_.push_back(column);
    if (!use_header()) guess_columns();
    if (!layout_.columns.has_point()) return std::move(layout_);
    find_group_mark();
    for (const Cells& row : rows_)
      layout_.sampled_points +=
          std::ranges::all_of(layout_.columns.point, [&](int i) { return value(row, i).has_value(); });
    return std::move(layout_);
  }

 private:
  // So many rows of numbers, such as a date or a bounding box, may come before the header.
  static constexpr std::size_t stray_rows = 3;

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
      if (!commented) layout_.header = *std::ranges::find(preamble_, *line);
      return true;
    }
    return false;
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

  void guess_columns() {
    if (numeric_.size() < 3) return;
    const auto triple = [&](std::size_t i) { return std::array{numeric_[i], numeric_[i + 1], numeric_[i + 2]}; };
    const bool indexed = numeric_.size() > 3 && is_index(numeric_[0]);
    if (indexed)
      layout_.warnings.emplace_back(
          "took the first column of numbers for an index; a header such as x y z names the columns");
    for (int k = 0; k < 3; ++k) layout_.columns.point[k] = numeric_[indexed + rank_of_axis_[k]];
    for (std::size_t i = indexed + 3; i + 2 < numeric_.size() && !layout_.columns.has_normal(); ++i)
      if (holds_normals(triple(i))) layout_.columns.normal = triple(i);
    if (layout_.delimiter == ',' && numeric_.size() >= 6 && all_whole(0, max_columns)) doubt_split_decimals();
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

  Layout layout_;
  std::array<int, 3> rank_of_axis_{0, 1, 2};
  std::vector<std::string_view> preamble_;
  std::vector<Cells> rows_;   ///< those with three numbers or more
  std::vector<int> numeric_;  ///< the columns that hold numbers in most rows
};

Layout find_layout(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  Layout best;
  for (const char delimiter : {'\t', ';', ',', '|', any_space}) {
    const auto holds_delimiter = [&](std::string_view line) { return line.find(delimiter) != line.npos; };
    if (delimiter != any_space && std::ranges::none_of(lines, holds_delimiter)) continue;
    Layout layout = Trial(lines, delimiter).layout();
    if (layout.sampled_points > best.sampled_points) best = std::move(layout);
  }
  if (best.sampled_points == 0) throw FormatError("it is no known scan format, and has no rows of x, y and z");
  if (best.doubt) throw *best.doubt;
  return best;
}

// The lines of a chunk that are not points.
struct Leftovers {
  std::int64_t declared = 0;  ///< the sum of the lone counts, with which PTS begins each scan
  std::int64_t unread = 0;
  std::string_view first_unread;
};

bool is_summary(std::string_view label) {
  if (label.empty() || label[0] < 'A') return false;
  constexpr std::string_view labels[] = {"total", "totals", "sum", "mean", "average", "min", "max"};
  return std::ranges::any_of(labels, [&](std::string_view summary) { return is_keyword(label, summary); });
}

// A quoted cell may hold line breaks. A quote that is not soon closed is only a stray mark.
std::string_view with_rest_of_quote(std::string_view line, std::string_view& text) {
  constexpr std::size_t longest_cell = 256;
  const std::size_t close = text.substr(0, longest_cell).find('"');
  if (close == text.npos) return line;
  text.remove_prefix(close);
  const std::string_view last = take_line(text);
  return {line.data(), last.data() + last.size()};
}

void read_lines(std::string_view text, const Layout& layout, bool in_preamble, RawScan& part, Leftovers& leftovers) {
  const std::size_t needed = layout.columns.last() + 1;
  Cells cells;
  const auto read_vector = [&](const std::array<int, 3>& columns, Vec3& vector) {
    int numbers = 0;
    for (int k = 0; k < 3; ++k) {
      const auto number = columns[k] < cells.size() ? parse_cell(cells[columns[k]], layout.style) : std::nullopt;
      vector[k] = number.value_or(not_a_number);
      numbers += number.has_value();
    }
    return numbers;
  };
  while (!text.empty()) {
    std::string_view line = take_line(text);
    if (is_comment(line)) continue;
    split_cells(line, layout.delimiter, needed, cells);
    if (cells.back().starts_with('"') && std::ranges::count(line, '"') % 2 == 1) {
      line = with_rest_of_quote(line, text);
      split_cells(line, layout.delimiter, needed, cells);
    }
    Vec3 point;
    if (read_vector(layout.columns.point, point) == 3 && !is_summary(cells[0])) {
      in_preamble = false;
      part.points.push_back(point);
      if (layout.columns.has_normal()) read_vector(layout.columns.normal, part.normals.emplace_back());
    } else if (const auto count = parse_integer(trimmed(line)); count && *count >= 0 && *count <= 100 * max_points) {
      leftovers.declared += *count;
    } else if (std::ranges::any_of(cells, [](std::string_view cell) { return !cell.empty(); })) {
      const bool is_title = in_preamble && point.array().isNaN().count() >= 2;
      if (!is_title && leftovers.unread++ == 0) leftovers.first_unread = line;
    }
  }
}

}  // namespace

RawScan read_table(std::string_view text) {
  const Layout layout = find_layout(text);
  const std::vector<std::string_view> chunks =
      split_into_chunks(text.substr(layout.header.empty() ? 0 : layout.header.data() - text.data()));
  std::vector<Leftovers> leftovers(chunks.size());
  RawScan scan = read_chunks(
      chunks.size(), [&](std::size_t i, RawScan& part) { read_lines(chunks[i], layout, i == 0, part, leftovers[i]); });
  Leftovers all;
  for (const Leftovers& part : leftovers) {
    if (all.unread == 0) all.first_unread = part.first_unread;
    all.unread += part.unread;
    all.declared += part.declared;
  }
  if (all.unread > std::ssize(scan.points))
    throw FormatError("{} is not a point, nor are most of the file's lines", quote(all.first_unread))
        .at(all.first_unread);
  scan.format = all.declared > 0 ? "PTS" : "table of points";
  scan.warnings = layout.warnings;
  scan.expect_rows(std::ssize(scan.points) + all.unread, all.declared, "points");
  if (all.unread > 0)
    scan.warnings.push_back(fmt::format("skipped {} {} without three numbers, first line {}: {}", all.unread,
                                        all.unread == 1 ? "row" : "rows", line_number(text, all.first_unread.data()),
                                        quote(all.first_unread)));
  return scan;
}

}  // namespace nurbify
