#include "io/bytes/rows.h"

#include <algorithm>
#include <exception>

#include "core/parallel.h"

namespace nurbify {

std::vector<std::string_view> split_into_chunks(std::string_view text) {
  constexpr std::size_t chunk_size = 1 << 20;
  std::vector<std::string_view> chunks;
  while (!text.empty()) {
    const char* start = text.data();
    text.remove_prefix(std::min(text.size(), chunk_size));
    take_line(text);
    while (trimmed(take_line(text)).ends_with('\\')) continue;
    chunks.emplace_back(start, text.data());
  }
  return chunks;
}

RawScan read_chunks(std::size_t count, const std::function<void(std::size_t, RawScan&)>& read) {
  // A batch at a time, so that a large scan is never held twice and one beyond the limits is refused early.
  constexpr std::size_t batch = 32;
  RawScan whole;
  for (std::size_t first = 0; first < count; first += batch) {
    std::vector<RawScan> parts(std::min(batch, count - first));
    std::vector<std::exception_ptr> errors(parts.size());
    const auto read_part = [&](std::size_t i) {
      try {
        read(first + i, parts[i]);
      } catch (const FormatError&) {
        errors[i] = std::current_exception();
      }
    };
    parallel_for(parts.size(), read_part, 1);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (errors[i]) std::rethrow_exception(errors[i]);
      whole.append(parts[i]);
    }
    check_point_count(std::ssize(whole.points));
    check_triangle_count(std::ssize(whole.triangles));
    if (first == 0 && count > batch) {
      const auto expected = [&](std::size_t so_far) {
        return std::min<std::size_t>(max_points, so_far * count / (batch - 1));
      };
      whole.points.reserve(expected(whole.points.size()));
      whole.normals.reserve(expected(whole.normals.size()));
    }
  }
  return whole;
}

void check_vertex_rows(std::string_view text, std::int64_t count) {
  std::string_view rest = text;
  take_rows(rest, count - 1);
  const std::string_view last = take_row(rest);
  if (!rest.empty() && split_words(last).size() != split_words(take_row(text)).size())
    throw FormatError("the file has fewer vertices than the {} that it declares", count).at(last);
}

void expect_end(std::string_view rest, RawScan& scan) {
  if (!take_row(rest).empty()) scan.warnings.emplace_back("ignored rows beyond those that the file declares");
}

int PointColumns::last() const {
  return std::max(std::ranges::max(point), has_normal() ? std::ranges::max(normal) : 0);
}

RawScan read_point_rows(std::string_view rows, const PointColumns& columns, std::string_view file) {
  const std::vector<std::string_view> chunks = split_into_chunks(rows);
  const int last = columns.last();
  return read_chunks(chunks.size(), [&](std::size_t chunk, RawScan& part) {
    std::vector<std::string_view> words(last + 1);
    const auto vector_at = [&](const std::array<int, 3>& at) {
      Vec3 vector;
      for (int k = 0; k < 3; ++k) vector[k] = take_number(words[at[k]]);
      return vector;
    };
    for (std::string_view text = chunks[chunk], row; !(row = take_row(text)).empty();) {
      for (std::string_view& word : words) word = take_word(row);
      const bool breaks_off = row.data() == file.data() + file.size() && !parse_number(words[last]);
      if (breaks_off) break;
      part.points.push_back(vector_at(columns.point));
      if (columns.has_normal()) part.normals.push_back(vector_at(columns.normal));
    }
  });
}

}  // namespace nurbify
