// Whole numbers at the start of a row may count, or may be coordinates on a grid. The columns after them decide: if the
// point comes later, then the table has columns that nothing else explains, and they behave as coordinates do.
#include "io/table/counting_columns.h"

#include <algorithm>

#include "core/parallel.h"
#include "io/bytes/rows.h"

namespace nurbify {
namespace {

constexpr int most_counters = 3, most_columns = most_counters + 3;

struct Column {
  double rows = 0, low = HUGE_VAL, high = -HUGE_VAL;
  double fractions = 0, marks = 0;                    ///< cells that are not whole, and that have a decimal mark
  double changes = 0, unit_steps = 0, travel = 0;     ///< from each row to the next
  std::array<double, most_counters> changes_apart{};  ///< rows where only one of this and an earlier column changes

  Column& operator+=(const Column& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
    for (const auto sum :
         {&Column::rows, &Column::fractions, &Column::marks, &Column::changes, &Column::unit_steps, &Column::travel})
      this->*sum += other.*sum;
    for (int k = 0; k < most_counters; ++k) changes_apart[k] += other.changes_apart[k];
    return *this;
  }

  double extent() const { return high - low; }
  bool is_natural() const { return fractions == 0 && low >= 0; }
  bool counts() const { return is_natural() && 2 * unit_steps >= changes; }
  bool numbers_the_rows() const { return is_natural() && rows >= 10 && unit_steps == changes && extent() + 1 == rows; }
  /// As the station of a section does with its number.
  bool follows(int earlier) const { return changes > 0 && changes_apart[earlier] == 0; }
  /// The mean step as a share of the extent: a third for random numbers, and little along a scanner's path.
  double roughness() const { return changes > 0 ? travel / rows / extent() : 0; }
};

using Columns = std::array<Column, most_columns>;

Columns survey_chunk(std::string_view text, char delimiter, const NumberStyle& style, std::span<const int> places) {
  Columns columns;
  std::vector<std::string_view> cells;
  std::array<double, most_columns> values{}, last{};
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (is_comment(line)) continue;
    split_cells(line, delimiter, places.back() + 1, cells);
    bool is_row = cells.size() > places.back();
    for (std::size_t i = 0; is_row && i < places.size(); ++i)
      is_row = std::isfinite(values[i] = parse_cell(cells[places[i]], style).value_or(HUGE_VAL));
    if (!is_row) continue;
    if (columns[0].rows == 0) last = values;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double step = std::abs(values[i] - last[i]);
      Column row{1,
                 values[i],
                 values[i],
                 1.0 * (values[i] != std::floor(values[i])),
                 1.0 * (cells[places[i]].find_first_of(".,") != line.npos),
                 1.0 * (step > 0),
                 1.0 * (step == 1),
                 step};
      for (int k = 0; k < most_counters; ++k) row.changes_apart[k] = (step > 0) != (values[k] != last[k]);
      columns[i] += row;
    }
    last = values;
  }
  return columns;
}

Columns survey(std::string_view text, char delimiter, const NumberStyle& style, std::span<const int> places) {
  const std::vector<std::string_view> chunks = split_into_chunks(text);
  std::vector<Columns> parts(chunks.size());
  parallel_for(
      chunks.size(), [&](std::size_t i) { parts[i] = survey_chunk(chunks[i], delimiter, style, places); }, 1);
  Columns columns;
  for (const Columns& part : parts)
    for (int i = 0; i < most_columns; ++i) columns[i] += part[i];
  return columns;
}

// Whether the last of three columns may be an intensity or a deviation: it lies within 1 of zero where the others reach
// much farther, or it jumps about where they run on smoothly.
bool may_end_in_attribute(std::span<const Column> triple) {
  const Column& last = triple[2];
  return (last.low >= -1 && last.high <= 1 &&
          std::max(triple[0].extent(), triple[1].extent()) > 2 * std::max(1.0, last.extent())) ||
         (last.roughness() > 0.1 && last.roughness() > 3 * std::max(triple[0].roughness(), triple[1].roughness()));
}

}  // namespace

CountingColumns find_counting_columns(std::string_view text, char delimiter, const NumberStyle& style,
                                      std::span<const int> places) {
  places = places.first(std::min<std::size_t>(places.size(), most_columns));
  const Columns all = survey(text, delimiter, style, places);
  if (all[0].rows < 2) return {};
  if (all[0].numbers_the_rows()) return {1};
  const auto follows_any = [&](int column, int earlier) {
    for (int k = 0; k < earlier; ++k)
      if (all[column].follows(k)) return true;
    return false;
  };
  // Numbers that count by other steps, or whose rows were shuffled, prove less.
  int count = 0;
  while (count < most_counters && all[count].counts() && !follows_any(count, count)) ++count;
  const bool by_ones = count > 0;
  while (!by_ones && count < most_counters && all[count].is_natural() && all[count].marks == 0) ++count;
  if (count == 0 || count + 3 > places.size()) return {};

  const auto later = std::span(all).subspan(count, 3);
  const auto is_measured = [](const Column& column) { return column.fractions > 0; };
  const bool ends_in_station = count < 3 && follows_any(count + 2, count);
  if (!is_measured(later[2]) && !ends_in_station) {
    // Whole numbers are mostly colours and intensities. But no scan is a hundred times as tall as it is wide.
    const auto dwarfs_counters = [&](const Column& column) { return column.extent() > 100 * all[0].extent(); };
    const bool depth_follows = count == 2 && is_measured(later[0]) && is_measured(later[1]);
    if (by_ones && (depth_follows || std::ranges::all_of(later, dwarfs_counters))) return {count, true};
    return {};
  }
  const bool as_integers =
      std::ranges::all_of(std::span(all).first(count), [](const Column& column) { return column.marks == 0; });
  const bool as_colours = count == 3 && std::ranges::all_of(later, [](const Column& column) {
                            return column.low >= 0 && column.high <= 1;
                          });
  // Two kinds of evidence: how the first columns count, and how the last one behaves.
  const bool counters_are_plain = by_ones && as_integers;
  const bool last_is_plain = !as_colours && !may_end_in_attribute(later);
  if (!counters_are_plain && !last_is_plain) return {};
  return {count, !counters_are_plain || !last_is_plain};
}

}  // namespace nurbify
