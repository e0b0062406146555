#include "io/table/table_cells.h"

#include <algorithm>

#include "io/bytes/text.h"

namespace nurbify {
namespace {

constexpr std::size_t longest_number = 80;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

void replace_all(std::string& text, std::string_view from, char to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != text.npos; ++at) text.erase(at + 1, from.size() - 1)[at] = to;
}

// Whether exactly three digits follow the mark, and one to three with no leading zero come before it.
bool may_group(std::string_view number, std::size_t mark) {
  std::size_t first = mark, last = mark + 1;
  while (first > 0 && is_digit(number[first - 1])) --first;
  while (last < number.size() && is_digit(number[last])) ++last;
  const bool leading = first == 0 || number[first - 1] == '-' || number[first - 1] == '+';
  const bool exponent = last < number.size() && (number[last] == 'e' || number[last] == 'E');
  return last == mark + 4 && mark > first && mark <= first + 3 && !(leading && number[first] == '0') && !exponent;
}

// Plain spaces and minus signs, and none of what may stand round a number.
std::string bare_number(std::string_view cell) {
  std::string number(cell);
  for (const char* space : {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89", "\xEF\xBB\xBF", "\xA0"})
    replace_all(number, space, ' ');
  for (const char* minus : {"\xE2\x88\x92", "\xE2\x80\x93"}) replace_all(number, minus, '-');
  replace_all(number, "\xE2\x80\x99", '\'');
  for (char digit = 0; digit < 10; ++digit)  // full-width
    replace_all(number, std::string{'\xEF', '\xBC', static_cast<char>('\x90' + digit)}, static_cast<char>('0' + digit));
  // A spreadsheet may show -5 as (5) or as 5-.
  if (number.starts_with('(') && number.ends_with(')')) number[0] = '-';
  if (number.ends_with('-')) std::rotate(number.begin(), number.end() - 1, number.end());
  number.erase(0, number.find_first_not_of(" ([{<'\"="));
  number.erase(number.find_last_not_of(" )]}>'\",;") + 1);
  if (number.size() > 2 && (number[1] == '=' || number[1] == ':') && interpret_name(number.substr(0, 1)).axis >= 0)
    number.erase(0, 2);
  for (const std::string_view unit : {"mm", "cm", "in", "m"})
    if (number.ends_with(unit))
      return std::string(trimmed(std::string_view(number).substr(0, number.size() - unit.size())));
  return number;
}

// The length of the first of several numbers that touch. The next begins with a sign, as in 1.0E+00-2.0E+00, or has as
// many characters after its decimal point as this one, as in 100.25100.50.
std::size_t first_number_length(std::string_view word) {
  std::size_t length = 1;
  const auto begins_number = [&](std::size_t i) {
    return (word[i] == '-' || word[i] == '+') && (is_digit(word[i - 1]) || word[i - 1] == '.');
  };
  while (length < word.size() && !begins_number(length)) ++length;
  if (word.find_first_of(".,", length) == word.npos) length = word.size();  // as in a date
  word = word.substr(0, length);
  const std::size_t first = word.find('.'), last = word.rfind('.');
  return first == last ? length : first + length - last;
}

// The common case, one number with an exponent, is ruled out quickly.
bool may_be_several(std::string_view word) { return first_number_length(word) < word.size(); }

// Adds nothing unless the whole word is such numbers.
bool add_touching_numbers(std::string_view word, std::size_t limit, std::vector<std::string_view>& cells) {
  const std::size_t before = cells.size();
  for (std::size_t length = 0; !word.empty() && cells.size() < limit; word.remove_prefix(length)) {
    length = first_number_length(word);
    if (word[0] == '.' || !parse_number(cells.emplace_back(word.substr(0, length)))) {
      cells.resize(before);
      return false;
    }
  }
  return true;
}

}  // namespace

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.empty() || line[0] == '#' || line[0] == '!' || line[0] == '%' || line[0] == '*' || line.starts_with("//");
}

void split_cells(std::string_view row, char delimiter, std::size_t limit, std::vector<std::string_view>& cells) {
  cells.clear();
  const auto ends_cell = [&](char c) { return delimiter == any_space ? is_space(c) : c == delimiter; };
  for (std::size_t at = 0; cells.size() < limit; ++at) {
    while (at < row.size() && is_space(row[at]) && (delimiter == any_space || row[at] != delimiter)) ++at;
    if (at >= row.size()) return;
    const std::size_t start = at;
    for (bool quoted = row[at] == '"'; quoted && at < row.size();) {  // a doubled quote closes and opens again
      at = std::min(row.find('"', at + 1), row.size() - 1) + 1;
      quoted = at < row.size() && row[at] == '"';
    }
    int marks = at < row.size() && row[at] == '-' ? -1 : 0;  // signs within the cell, points and commas
    for (; at < row.size() && !ends_cell(row[at]); ++at) marks += row[at] >= '+' && row[at] <= '.';
    std::string_view cell = trimmed(row.substr(start, at - start));
    if (marks > 1 && delimiter == any_space && may_be_several(cell) && add_touching_numbers(cell, limit, cells))
      continue;
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = trimmed(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
  }
}

char proven_decimal_mark(std::string_view cell) {
  const std::size_t first = cell.find_first_of(".,"), last = cell.find_last_of(".,");
  if (last == cell.npos || last + 1 == cell.size()) return 0;
  if (first != last) return cell[first] != cell[last] ? cell[last] : cell[last] == '.' ? ',' : '.';
  return may_group(cell, last) ? 0 : cell[last];
}

std::optional<double> parse_cell(std::string_view cell, const NumberStyle& style) {
  if (cell.size() > longest_number) return {};
  if (!style.group_mark || cell.find(style.group_mark) == cell.npos)
    if (const auto plain = parse_number(cell)) return plain;
  if (std::ranges::none_of(cell, [](char c) { return is_digit(c) || c == '\xBC'; })) return {};  // plain or full-width

  const std::string number = bare_number(cell);
  const char decimal_mark = proven_decimal_mark(number);
  const bool spaces_group = style.spaces_group || cell.find(' ') == cell.npos;
  std::string plain;
  for (std::size_t i = 0; i < number.size(); ++i) {
    const char c = number[i];
    const bool is_mark = c == '.' || c == ',';
    const bool groups =
        is_mark ? (decimal_mark ? c != decimal_mark : c == style.group_mark) : c == '\'' || (c == ' ' && spaces_group);
    if (groups && !may_group(number, i)) return {};
    if (!groups) plain += c;
  }
  return parse_number(plain);
}

std::ptrdiff_t count_numbers(const std::vector<std::string_view>& cells, const NumberStyle& style) {
  return std::ranges::count_if(cells, [&](std::string_view cell) { return parse_cell(cell, style).has_value(); });
}

ColumnName interpret_name(std::string_view name) {
  // Words are parted by anything but letters and digits, and by a capital after a small letter, as in posX.
  std::string spaced;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
    if (i > 0 && is_capital(name[i]) && is_small(name[i - 1])) spaced += ' ';
    spaced += is_capital(name[i]) || is_small(name[i]) || is_digit(name[i]) ? name[i] : ' ';
  }
  const std::string lower = lowercase(spaced);
  const std::vector<std::string_view> words = split_words(lower);
  const bool numbered = words.size() == 2 && is_one_of(words[0], {"points", "normals"});  // ParaView's Points:0
  constexpr std::string_view axes = "xyz";
  ColumnName column;
  for (const std::string_view word : words) {
    int axis = -1;
    if (is_one_of(word, {"nx", "ny", "nz", "px", "py", "pz"})) axis = word[1] - 'x';
    if (axes.find(word[0]) != axes.npos && is_one_of(word.substr(1), {"", "coord", "pos", "mm"})) axis = word[0] - 'x';
    if (numbered && is_one_of(word, {"0", "1", "2"})) axis = word[0] - '0';
    if (is_one_of(word, {"easting", "east"})) axis = 0;
    if (is_one_of(word, {"northing", "north"})) axis = 1;
    if (is_one_of(word, {"elevation", "elev", "height", "altitude"})) axis = 2;
    if (axis >= 0 && column.axis >= 0 && axis != column.axis) return {};
    if (axis >= 0) column.axis = axis;
    column.normal |= is_one_of(word, {"nx", "ny", "nz", "n", "normal", "normals", "norm"});
    column.extra_words += axis < 0 ? 2 * !is_one_of(word, {"mm", "cm", "m", "in"}) : word.size() > 1;
  }
  return column;
}

}  // namespace nurbify
