// Lines, words and numbers of text files. Each function takes what it reads off the front of a string_view.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/raw_scan.h"

namespace nurbify {

/// The bytes without a byte-order mark. UTF-16 and UTF-32, marked or not, become UTF-8 in `storage`.
std::string_view decode_text(std::string_view bytes, std::string& storage);

/// Whether the start of the file is all but free of control characters.
bool looks_like_text(std::string_view bytes);

inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }
/// Control characters count too: old files end with ^Z, or are padded with zeros.
inline bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

/// One line, without its ending, which may be LF, CR LF or CR.
std::string_view take_line(std::string_view& text);

/// The next line that holds more than spaces or a # comment, trimmed; empty if there is none.
std::string_view take_row(std::string_view& text);

/// The text of the next `count` rows, or of as many as there are.
std::string_view take_rows(std::string_view& text, std::int64_t count);

/// Empty if only spaces are left.
inline std::string_view take_word(std::string_view& text) {
  const char *start = text.data(), *const end = start + text.size();
  while (start < end && is_space(*start)) ++start;
  const char* stop = start;
  while (stop < end && !is_space(*stop)) ++stop;
  text = {stop, end};
  return {start, stop};
}

std::vector<std::string_view> split_words(std::string_view text);

std::string lowercase(std::string_view text);

/// `keyword` is in lower case; `word` may be in any.
bool is_keyword(std::string_view word, std::string_view keyword);

/// The start of a word, in quotes and safe to print.
std::string quote(std::string_view word, std::size_t longest = 40);

/// A whole word as a number, as programs print them: also with a plus sign, a decimal comma, Fortran's exponent, or
/// as any spelling of NaN and infinity.
std::optional<double> parse_number(std::string_view word);
std::optional<std::int64_t> parse_integer(std::string_view word);

/// These throw FormatError, blaming the line, if the next word is anything else.
double take_number(std::string_view& row);
Vec3 take_vector(std::string_view& row);
std::int64_t take_integer(std::string_view& row);
std::int64_t take_count(std::string_view& row);

/// The number, from 1, of the line that holds `place`.
std::int64_t line_number(std::string_view text, const char* place);

}  // namespace nurbify
