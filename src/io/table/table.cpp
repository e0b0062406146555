// Text that is no other format: a table with a point in each row, a probe's log, or a matrix of heights.
#include <algorithm>
#include <limits>

#include "core/words.h"
#include "io/formats.h"
#include "io/table/height_matrix.h"
#include "io/table/probe_log.h"
#include "io/table/table_layout.h"

namespace nurbify {
namespace {

using Cells = std::vector<std::string_view>;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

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

void read_lines(std::string_view text, const TableLayout& layout, bool in_preamble, RawScan& part,
                Leftovers& leftovers) {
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

RawScan read_rows(std::string_view text, const TableLayout& layout) {
  const std::vector<std::string_view> chunks = split_into_chunks(layout.body);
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
  if (const auto [x, y, z] = layout.columns.point; x != 0 || y != 1 || z != 2)
    scan.reading.push_back(fmt::format("took columns {}, {} and {} for x, y and z", x + 1, y + 1, z + 1));
  scan.expect_rows(std::ssize(scan.points) + all.unread, all.declared, "points");
  if (all.unread > 0)
    scan.warnings.push_back(fmt::format("skipped {} without three numbers, first line {}: {}",
                                        counted(all.unread, "row"), line_number(text, all.first_unread.data()),
                                        quote(all.first_unread)));
  return scan;
}

}  // namespace

RawScan read_table(std::string_view text, const ReadOptions& options) {
  const std::vector<std::string_view> sample = sample_lines(text);
  if (options.grid) return read_height_matrix(text, sample, *options.grid);
  const TableLayout layout = find_layout(text, sample, options.columns);
  // Letters say more than places do, unless they are only part of a table that has normals too.
  if (!options.columns && !layout.columns.has_normal() &&
      2 * std::ranges::count_if(sample, is_labelled_point) > layout.sampled_points)
    return read_probe_log(text);
  if (const auto& given = options.columns; given && layout.sampled_points == 0)
    throw FormatError("it has no rows with numbers in columns {}, {} and {}", (*given)[0], (*given)[1], (*given)[2]);
  if (layout.sampled_points == 0) throw FormatError("it is no known scan format, and has no rows of x, y and z");
  if (layout.doubt) throw *layout.doubt;
  return read_rows(text, layout);
}

}  // namespace nurbify
