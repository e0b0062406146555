// Wavefront OBJ (Advanced Visualizer manual, appendix B1): the statements v, vn and f. Chunks are read in parallel,
// after a first pass has counted their vertices, which negative indices are relative to.
#include <numeric>

#include "core/parallel.h"
#include "io/bytes/rows.h"
#include "io/formats.h"

namespace nurbify {
namespace {

std::int64_t count_vertices(std::string_view text) {
  std::int64_t count = 0;
  for (std::string_view row; !(row = take_row(text)).empty();) count += take_word(row) == "v";
  return count;
}

// The next word of a statement, which a backslash continues on the next line and a # ends.
std::string_view take_argument(std::string_view& row, std::string_view& text) {
  std::string_view word = take_word(row);
  while (word.ends_with('\\')) {
    row = take_line(text);
    word.remove_suffix(1);
    if (word.empty()) word = take_word(row);
  }
  return word.starts_with('#') ? word.substr(0, 0) : word;
}

void read_statements(std::string_view text, std::int64_t earlier_vertices, RawScan& part) {
  std::vector<std::int64_t> corners;
  for (std::string_view row; !(row = take_row(text)).empty();) {
    const std::string_view keyword = take_word(row);
    if (keyword == "v" || keyword == "vn") {
      for (double& coordinate : (keyword == "v" ? part.points : part.normals).emplace_back()) {
        std::string_view word = take_argument(row, text);
        coordinate = take_number(word);
      }
    } else if (keyword == "f") {
      corners.clear();
      for (std::string_view word; !(word = take_argument(row, text)).empty();) {
        word = word.substr(0, word.find_first_of("/#"));
        const std::int64_t index = take_integer(word), so_far = earlier_vertices + std::ssize(part.points);
        if (index == 0 || index < -so_far)
          throw FormatError("a face uses vertex {}, which does not exist", index).at(word);
        corners.push_back(index > 0 ? index - 1 : so_far + index);
      }
      part.add_face(corners);
    } else if (keyword == "surf") {
      throw FormatError("it holds free-form surfaces, not a scan; export them as a mesh").at(keyword);
    }
  }
}

}  // namespace

bool is_obj(std::string_view text) {
  for (int rows = 0; rows < 1000 && !text.empty(); ++rows) {
    std::string_view row = take_row(text);
    const std::string_view keyword = take_word(row);
    if ((keyword == "v" || keyword == "vn" || keyword == "vt") && parse_number(take_word(row))) return true;
    if (parse_number(keyword)) return false;
  }
  return false;
}

RawScan read_obj(std::string_view text) {
  const std::vector<std::string_view> chunks = split_into_chunks(text);
  std::vector<std::int64_t> earlier(chunks.size());
  const auto count_chunk = [&](std::size_t i) { earlier[i + 1] = count_vertices(chunks[i]); };
  parallel_for(chunks.size() - 1, count_chunk, 1);
  std::partial_sum(earlier.begin(), earlier.end(), earlier.begin());
  RawScan scan =
      read_chunks(chunks.size(), [&](std::size_t i, RawScan& part) { read_statements(chunks[i], earlier[i], part); });
  scan.format = "OBJ";
  scan.first_index = 1;
  return scan;
}

}  // namespace nurbify
