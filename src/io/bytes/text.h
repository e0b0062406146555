// Lines, words and numbers of text files. Each function takes what it reads off the front of a string_view.
#pragma once

#include <cstdint>
#include <functional>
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

/// Pieces of about a megabyte that end at line ends, and never after a backslash.
std::vector<std::string_view> split_into_chunks(std::string_view text);

/// Calls read(index, part) for each of `count` chunks in parallel, and joins the parts in order. Of several errors, the
/// first in the file is thrown.
RawScan read_chunks(std::size_t count, const std::function<void(std::size_t, RawScan&)>& read);

/// For a mesh that ended early: throws FormatError if the last of the first `count` rows is not as wide as the first,
/// since then faces were taken for vertices.
void check_vertex_rows(std::string_view text, std::int64_t count);

/// Warns if rows are left after all that a file declares.
void expect_end(std::string_view rest, RawScan& scan);

/// Where the coordinates stand among the values of a row; -1 if they do not.
struct PointColumns {
  std::array<int, 3> point{-1, -1, -1}, normal{-1, -1, -1};

  bool has_point() const { return point[0] >= 0 && point[1] >= 0 && point[2] >= 0; }
  bool has_normal() const { return normal[0] >= 0 && normal[1] >= 0 && normal[2] >= 0; }
  /// The last column that is needed.
  int last() const;
};

/// Reads rows of words, one point to a row, in parallel. `rows` is part of `file`. A short row is an error, unless the
/// file breaks off in it.
RawScan read_point_rows(std::string_view rows, const PointColumns& columns, std::string_view file);

}  // namespace nurbify
