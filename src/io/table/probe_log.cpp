#include "io/table/probe_log.h"

#include <algorithm>

#include "core/words.h"
#include "io/bytes/rows.h"
#include "io/table/table_cells.h"

namespace nurbify {
namespace {

bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

// The number at the start of the text. An E is an exponent only before a sign and whole digits, or in lower case: in a
// program it is also an axis.
std::optional<double> leading_number(std::string_view text) {
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  const auto after_digits = [&](std::size_t i) {
    while (is_digit(at(i))) ++i;
    return i;
  };
  const auto is_sign = [](char c) { return c == '-' || c == '+'; };
  std::size_t end = after_digits(is_sign(at(0)));
  if (at(end) == '.' || (at(end) == ',' && is_digit(at(end + 1)))) end = after_digits(end + 1);
  if (at(end) == 'e' || (at(end) == 'E' && is_sign(at(end + 1)))) {
    const std::size_t first = end + 1 + is_sign(at(end + 1)), last = after_digits(first);
    if (last > first && at(last) != '.') end = last;
  }
  return parse_number(text.substr(0, end));
}

struct LabelledLine {
  Vec3 point;
  std::array<int, 3> counts{};
  bool relative = false;  ///< G91

  int axes() const { return (counts[0] > 0) + (counts[1] > 0) + (counts[2] > 0); }
};

LabelledLine parse_line(std::string_view line) {
  LabelledLine found;
  if (is_comment(line) || trimmed(line).starts_with(';')) return found;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const int letter = line[i] | 0x20, axis = letter - 'x';
    if (((axis < 0 || axis > 2) && letter != 'g') || (i > 0 && (is_letter(line[i - 1]) || line[i - 1] == '_')))
      continue;
    const std::size_t start = letter == 'g' ? i + 1 : std::min(line.size(), line.find_first_not_of(" \t=:\"", i + 1));
    const std::optional<double> value = leading_number(line.substr(start));
    if (letter == 'g') {
      found.relative |= value == 91;
    } else if (value) {
      found.point[axis] = *value;
      ++found.counts[axis];
    }
  }
  return found;
}

}  // namespace

bool is_labelled_point(std::string_view line) { return parse_line(line).axes() == 3; }

RawScan read_probe_log(std::string_view text) {
  const std::vector<std::string_view> chunks = split_into_chunks(text);
  std::vector<std::size_t> partial(chunks.size());
  std::vector<std::string_view> first_partial(chunks.size());
  RawScan scan = read_chunks(chunks.size(), [&](std::size_t i, RawScan& part) {
    for (std::string_view rest = chunks[i]; !rest.empty();) {
      const std::string_view line = take_line(rest);
      const LabelledLine found = parse_line(line);
      // Programs also go home with G91 G28, which moves along no surface.
      if (found.relative && line.find("G28") == line.npos)
        throw FormatError("relative coordinates (G91) are not read").at(line);
      if (found.axes() == 3 && std::ranges::max(found.counts) > 1)
        throw FormatError(
            "the line has X, Y or Z twice, and either may be the point; part its values by spaces and give --columns")
            .at(line);
      if (found.axes() == 3 && !found.relative)
        part.points.push_back(found.point);
      else if (found.axes() > 0 && partial[i]++ == 0)
        first_partial[i] = line;
    }
  });
  scan.format = "log of points";
  scan.reading.emplace_back("took the values after the letters X, Y and Z");
  const auto first = std::ranges::find_if(first_partial, [](std::string_view line) { return !line.empty(); });
  if (first == first_partial.end()) return scan;
  std::size_t skipped = 0;
  for (const std::size_t count : partial) skipped += count;
  if (skipped > scan.points.size())
    throw FormatError("{} lacks an X, Y or Z, as do most of the file's lines", quote(*first)).at(*first);
  scan.warnings.push_back(fmt::format("skipped {} without all of X, Y and Z, first line {}: {}",
                                      counted(skipped, "line"), line_number(text, first->data()), quote(*first)));
  return scan;
}

}  // namespace nurbify
