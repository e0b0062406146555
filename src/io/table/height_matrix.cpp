#include "io/table/height_matrix.h"

#include <algorithm>
#include <limits>

#include "core/parallel.h"
#include "core/statistics.h"
#include "core/words.h"
#include "io/bytes/text.h"
#include "io/table/table_cells.h"

namespace nurbify {
namespace {

using Cells = std::vector<std::string_view>;
using Heights = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

struct Spread {
  double mean, deviation;
};

// Of value(row) where that is finite. The first row is left out, since it may label the columns.
template <class Value>
Spread spread_of(const std::vector<std::vector<double>>& rows, const Value& value) {
  double count = 0, mean = 0, squares = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double x = value(rows[i]), step = x - mean;
    if (!std::isfinite(x)) continue;
    mean += step / ++count;
    squares += step * (x - mean);
  }
  return {mean, std::sqrt(squares / std::max(count, 1.0))};
}

// An empty last cell counts too.
void split_row(std::string_view line, char delimiter, Cells& cells) {
  split_cells(line, delimiter, max_points, cells);
  if (delimiter != any_space && line[line.find_last_not_of(' ')] == delimiter) cells.emplace_back();
}

struct Shape {
  char delimiter = any_space;
  std::size_t width = 0;
};

Shape find_shape(const std::vector<std::string_view>& sample) {
  constexpr std::size_t most_lines = 64;
  Shape best;
  std::ptrdiff_t most_numbers = 0;
  Cells cells;
  for (const char delimiter : delimiters) {
    std::ptrdiff_t numbers = 0;
    std::vector<double> widths;
    for (std::size_t i = 0; i < sample.size(); i += sample.size() / most_lines + 1) {
      if (is_comment(sample[i])) continue;
      split_row(sample[i], delimiter, cells);
      const std::ptrdiff_t count = count_numbers(cells);
      numbers += count;
      if (count >= 3) widths.push_back(static_cast<double>(cells.size()));
    }
    if (widths.empty() || numbers <= most_numbers) continue;
    most_numbers = numbers;
    best = {delimiter, static_cast<std::size_t>(median(widths))};
  }
  if (best.width == 0) throw FormatError("it has no rows of heights for --grid");
  return best;
}

// The lines from the first that is as wide as the matrix and is not a title.
Cells find_rows(std::string_view text, const Shape& shape) {
  Cells rows, cells;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (is_comment(line) && !line.starts_with("***")) continue;  // which is how some mark a missing height
    if (rows.empty()) split_row(line, shape.delimiter, cells);
    if (!rows.empty() || (cells.size() == shape.width && count_numbers(cells) > 2)) rows.push_back(line);
  }
  Cells last;
  for (; !rows.empty(); rows.pop_back()) {  // words may follow the matrix too
    split_row(rows.back(), shape.delimiter, last);
    if (last.size() == shape.width || count_numbers(last) > 2) break;
  }
  return rows;
}

// Whether the first row only labels the columns: it has even steps, and is no neighbour of the second as that is of the
// third. Its first cell may be the corner.
template <class Matrix>
bool begins_with_labels(const Matrix& heights) {
  const Eigen::Index count = heights.cols() - 1;
  if (heights.rows() < 3 || count < 3) return false;
  const auto row = [&](int i) { return Eigen::ArrayXd(heights.row(i).tail(count)); };
  const Eigen::ArrayXd steps = row(0).tail(count - 1) - row(0).head(count - 1);
  const auto gap = [&](int i) {
    const Eigen::ArrayXd apart = (row(i + 1) - row(i)).abs();
    return apart.isFinite().select(apart, 0).sum() / static_cast<double>(apart.isFinite().count());
  };
  return ((steps - steps.mean()).abs() < 0.1 * std::abs(steps.mean())).all() && gap(0) > 5 * gap(1);
}

}  // namespace

bool may_be_height_matrix(const std::vector<std::vector<double>>& rows) {
  constexpr std::size_t fewest_rows = 5, narrowest = 5, narrowest_if_rough = 10;
  constexpr std::size_t always = 32;  // no table of points is so wide without naming its columns
  const std::size_t width = rows.empty() ? 0 : rows[0].size();
  if (rows.size() < fewest_rows || width < narrowest) return false;
  if (width >= always) return true;
  // Neighbouring columns of a smooth surface rise and fall together, and those of a rough one have the same spread.
  // Coordinates, normals and colours do neither. The first column may label the rows.
  std::size_t smooth = 0, alike = 0;
  for (std::size_t j = 1; j + 1 < width; ++j) {
    const Spread left = spread_of(rows, [&](const auto& row) { return row[j]; });
    const Spread right = spread_of(rows, [&](const auto& row) { return row[j + 1]; });
    const Spread step = spread_of(rows, [&](const auto& row) { return row[j + 1] - row[j]; });
    const auto [least, most] = std::minmax(left.deviation, right.deviation);
    const bool is_smooth = step.deviation <= 0.5 * least,
               is_alike = most <= 3 * least && std::abs(step.mean) <= 2 * most;
    if (j <= 2 && !is_smooth && !is_alike) return false;
    smooth += is_smooth && (j <= 2 || smooth >= 2);
    alike += is_smooth || is_alike;
  }
  return 4 * smooth >= 3 * (width - 2) || (width >= narrowest_if_rough && 10 * alike >= 9 * (width - 2));
}

RawScan read_height_matrix(std::string_view text, const std::vector<std::string_view>& sample,
                           const std::array<double, 2>& spacing) {
  const Shape shape = find_shape(sample);
  const Cells rows = find_rows(text, shape);
  check_point_count(static_cast<std::int64_t>(rows.size() * shape.width));
  const auto ragged = [&](std::string_view row) {
    return FormatError("the row does not have the {} heights of the others", shape.width).at(row);
  };
  for (const std::string_view row : rows)
    if (row.size() + 1 < shape.width) throw ragged(row);

  Heights heights(rows.size(), shape.width);
  std::vector<char> is_ragged(rows.size());
  parallel_blocks(rows.size(), 16, [&](std::size_t begin, std::size_t end) {
    Cells cells;
    for (std::size_t i = begin; i < end; ++i) {
      split_row(rows[i], shape.delimiter, cells);
      is_ragged[i] = cells.size() != shape.width;
      for (std::size_t j = 0; !is_ragged[i] && j < shape.width; ++j)
        heights(i, j) = parse_cell(cells[j], {}).value_or(missing);
    }
  });
  if (const auto first = std::ranges::find(is_ragged, 1); first != is_ragged.end())
    throw ragged(rows[first - is_ragged.begin()]);
  if (rows.empty()) throw FormatError("it has no rows of heights for --grid");

  const Eigen::Index width = heights.cols() - heights.rightCols(1).isNaN().all();  // each row may end in a delimiter
  const int top = begins_with_labels(heights.leftCols(width));
  const int left = heights.col(0).isNaN().all() || begins_with_labels(heights.leftCols(width).transpose());
  RawScan scan;
  for (Eigen::Index i = top; i < heights.rows(); ++i)
    for (Eigen::Index j = left; j < width; ++j)
      if (!std::isnan(heights(i, j)))
        scan.points.emplace_back((j - left) * spacing[0], (i - top) * spacing[1], heights(i, j));
  scan.format = "matrix of heights";
  scan.reading.push_back(fmt::format("took {} rows of {} heights, {} apart in x and {} in y", heights.rows() - top,
                                     width - left, spacing[0], spacing[1]));
  if (top + left > 0)
    scan.reading.push_back(fmt::format("took the first {} for labels", !left  ? "row"
                                                                       : !top ? "column"
                                                                              : "row and column"));
  if (const std::size_t gaps = (heights.rows() - top) * (width - left) - scan.points.size(); gaps > 0)
    scan.warnings.push_back(fmt::format("skipped {} without a height", counted(gaps, "cell")));
  return scan;
}

}  // namespace nurbify
