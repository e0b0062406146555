#include "io/table/point_blocks.h"

#include <algorithm>

#include "io/bytes/file_bytes.h"
#include "io/bytes/text.h"

namespace nurbify {

std::vector<std::vector<Vec3>> read_point_blocks(const std::filesystem::path& path) {
  std::vector<std::vector<Vec3>> blocks(1);
  int line_count = 0;
  try {
    const FileBytes bytes(path);
    std::string storage;
    for (std::string_view text = decode_text(bytes.view(), storage); !text.empty();) {
      ++line_count;
      std::string line(trimmed(take_line(text)));
      if (line.starts_with('#')) continue;
      // A comma is a decimal one only if something else parts the numbers.
      const bool commas_part = line.find(';') == std::string::npos && std::ranges::count(line, ',') == 2 &&
                               (split_words(line).size() != 3 || line.find(", ") != std::string::npos);
      std::ranges::replace(line, commas_part ? ',' : ';', ' ');
      std::string_view row = trimmed(line), words = row;
      if (row.empty()) {
        if (!blocks.back().empty()) blocks.emplace_back();
      } else if (!blocks.back().empty() || parse_number(take_word(words))) {  // a block may have a title
        if (!blocks.back().emplace_back(take_vector(row)).allFinite()) throw FormatError("a coordinate is not finite");
      }
    }
  } catch (const FormatError& error) {
    throw InputError(fmt::format("{}: {}{}", path.string(), line_count > 0 ? fmt::format("line {}: ", line_count) : "",
                                 error.what()));
  }
  if (blocks.back().empty()) blocks.pop_back();
  return blocks;
}

}  // namespace nurbify
