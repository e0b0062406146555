#include "io/bytes/text.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <limits>

namespace nurbify {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  std::string_view mark;
  bool big_endian;

  std::size_t width() const { return mark.size(); }

  std::uint32_t unit(std::string_view bytes, std::size_t at) const {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < width(); ++i)
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width() - 1 - i)]);
    return value;
  }

  // With no mark, text is known by its start: nearly all printable ASCII, which no binary format's is.
  bool matches(std::string_view bytes) const {
    if (bytes.starts_with(mark)) return true;
    const std::size_t units = std::min<std::size_t>(bytes.size() / width(), 256);
    std::size_t printable = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const std::uint32_t code = unit(bytes, i * width());
      if (code == 0) return false;
      printable += code < 127 && (code >= ' ' || code == '\t' || is_line_end(static_cast<char>(code)));
    }
    return units >= 4 && 4 * printable >= 3 * units;
  }
};

constexpr WideEncoding wide_encodings[] = {
    {"\xFF\xFE\0\0"sv, false}, {"\0\0\xFE\xFF"sv, true}, {"\xFF\xFE"sv, false}, {"\xFE\xFF"sv, true}};

// No number or keyword lies beyond the basic plane, so the rest need not be told apart.
void append_utf8(std::string& text, std::uint32_t code) {
  if (code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) code = '?';
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
  constexpr std::uint32_t lead[] = {0, 0xC0, 0xE0};
  text += static_cast<char>(lead[continuations] | code >> 6 * continuations);
  for (int i = continuations - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

std::optional<double> parse_plain_number(std::string_view word) {
  double value = 0;
  const auto [end, error] = fast_float::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return {};
  return value;
}

std::optional<double> parse_unusual_number(std::string_view word) {
  constexpr std::size_t longest = 64;
  if (word.starts_with('+')) word.remove_prefix(1);
  if (word.empty() || word.size() > longest) return {};
  if (word.find("1.#") <= 1) return std::numeric_limits<double>::quiet_NaN();  // Microsoft's 1.#QNAN, -1.#IND
  char plain[longest];
  std::ranges::transform(word, plain, [](char c) { return c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c; });
  return parse_plain_number({plain, word.size()});
}

FormatError not_a(std::string_view kind, std::string_view word) {
  if (word.empty()) return FormatError("a {} is missing", kind).at(word);
  return FormatError("{} is not a {}", quote(word), kind).at(word);
}

}  // namespace

std::string_view decode_text(std::string_view bytes, std::string& storage) {
  for (const WideEncoding& encoding : wide_encodings) {
    if (!encoding.matches(bytes)) continue;
    storage.reserve(bytes.size() / encoding.width());
    for (std::size_t at = 0; at + encoding.width() <= bytes.size(); at += encoding.width())
      append_utf8(storage, encoding.unit(bytes, at));
    bytes = storage;
    break;
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes;
}

bool looks_like_text(std::string_view bytes) {
  const auto is_control = [](char c) { return is_space(c) && c != ' ' && (c < '\t' || c > '\r') && c != '\x1A'; };
  std::string_view start = bytes.substr(0, 1024);
  if (start.size() == bytes.size() && start.ends_with('\0') && start.find("\n\0"sv) != start.npos)
    start = trimmed(start);
  return 50 * std::ranges::count_if(start, is_control) <= start.size();
}

std::string_view take_line(std::string_view& text) {
  // Bounded steps keep a file that has only one of the two endings from being searched to its end for the other.
  constexpr std::size_t step = 128;
  std::size_t length = 0;
  while (length < text.size()) {
    std::string_view part = text.substr(length, step);
    part = part.substr(0, part.find('\n'));
    part = part.substr(0, part.find('\r'));
    length += part.size();
    if (part.size() < step) break;
  }
  const std::string_view line = text.substr(0, length);
  text.remove_prefix(length);
  text.remove_prefix(text.starts_with("\r\n") ? 2 : !text.empty());
  return line;
}

std::string_view take_row(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view row = trimmed(take_line(text));
    if (!row.empty() && row.front() != '#') return row;
  }
  return text;
}

std::string_view take_rows(std::string_view& text, std::int64_t count) {
  const char* start = text.data();
  for (; count > 0 && !text.empty(); --count) take_row(text);
  return {start, text.data()};
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word; !(word = take_word(text)).empty();) words.push_back(word);
  return words;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower)
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  return lower;
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return word.size() == keyword.size() && (word == keyword || lowercase(word) == keyword);
}

std::string quote(std::string_view word, std::size_t longest) {
  std::string shown(word.substr(0, longest));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return fmt::format("\"{}{}\"", shown, word.size() > longest ? "..." : "");
}

std::optional<double> parse_number(std::string_view word) {
  const std::optional<double> plain = parse_plain_number(word);
  return plain ? plain : parse_unusual_number(word);
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc() && end == word.data() + word.size()) return value;
  const std::optional<double> real = parse_plain_number(word);  // as numpy.savetxt writes indices
  if (real && std::abs(*real) < 1e15 && *real == std::floor(*real)) return static_cast<std::int64_t>(*real);
  return {};
}

double take_number(std::string_view& row) {
  const std::string_view word = take_word(row);
  if (const auto value = parse_number(word)) return *value;
  throw not_a("number", word);
}

Vec3 take_vector(std::string_view& row) {
  Vec3 vector;
  for (double& coordinate : vector) coordinate = take_number(row);
  return vector;
}

std::int64_t take_integer(std::string_view& row) {
  const std::string_view word = take_word(row);
  if (const auto value = parse_integer(word)) return *value;
  throw not_a("whole number", word);
}

std::int64_t take_count(std::string_view& row) {
  const std::string_view word = take_word(row);
  if (const auto value = parse_integer(word); value && *value >= 0) return *value;
  throw not_a("count", word);
}

std::int64_t line_number(std::string_view text, const char* place) {
  std::int64_t number = 1;
  for (std::string_view line = take_line(text); line.data() + line.size() < place && !text.empty(); ++number)
    line = take_line(text);
  return number;
}

}  // namespace nurbify
