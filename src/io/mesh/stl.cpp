// STL, text and binary (3D Systems, "StereoLithography Interface Specification", 1988). Corners with exactly the same
// coordinates become one vertex, numbered in the order in which they first appear.
#include "io/bytes/binary.h"
#include "io/bytes/text.h"
#include "io/formats.h"

namespace nurbify {
namespace {

constexpr std::size_t count_offset = 80, header_size = 84, record_size = 50, normal_size = 12;

std::uint64_t hash_of(const Vec3& point) {
  std::uint64_t hash = 0;
  for (const double coordinate : point) {
    hash = (hash ^ std::bit_cast<std::uint64_t>(coordinate)) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  return hash * 0x9E3779B97F4A7C15 >> 24;
}

// corner(i) is corner i % 3 of triangle i / 3.
template <class Corner>
RawScan weld(std::size_t triangles, const Corner& corner) {
  check_triangle_count(static_cast<std::int64_t>(triangles));
  RawScan scan;
  scan.triangles.resize(triangles);
  std::vector<int> table(std::bit_ceil(4 * triangles), -1);  // open addressing; never over three quarters full
  for (std::size_t i = 0; i < 3 * triangles; ++i) {
    const Vec3 point = corner(i) + Vec3::Zero();  // makes -0 into 0
    const auto differs = [&](int vertex) {
      return std::memcmp(scan.points[vertex].data(), point.data(), sizeof point) != 0;
    };
    std::size_t slot = hash_of(point) & (table.size() - 1);
    while (table[slot] >= 0 && differs(table[slot])) slot = (slot + 1) & (table.size() - 1);
    if (table[slot] < 0) {
      table[slot] = static_cast<int>(scan.points.size());
      scan.points.push_back(point);
    }
    scan.triangles[i / 3][i % 3] = table[slot];
  }
  return scan;
}

}  // namespace

bool is_binary_stl(std::string_view bytes) {
  return bytes.size() >= header_size &&
         bytes.size() == header_size + record_size * load<std::uint32_t>(bytes.data() + count_offset);
}

RawScan read_binary_stl(std::string_view bytes) {
  std::size_t count = load<std::uint32_t>(take_records(bytes, 1, header_size, "header") + count_offset);
  // A program that streams its output cannot go back to fill in the count.
  const bool uncounted = count == 0 && bytes.size() % record_size == 0;
  if (uncounted) count = bytes.size() / record_size;
  const char* records = take_records(bytes, count, record_size, "triangles");
  RawScan scan = weld(count, [&](std::size_t i) {
    const char* corner = records + i / 3 * record_size + normal_size + i % 3 * 3 * sizeof(float);
    return Vec3(load<float>(corner), load<float>(corner + sizeof(float)), load<float>(corner + 2 * sizeof(float)));
  });
  scan.format = "binary STL";
  if (uncounted) scan.warnings.push_back(fmt::format("the file declares no triangles but holds {}", count));
  if (bytes.size() >= record_size)
    scan.warnings.push_back(fmt::format("ignored {} bytes after the last declared triangle", bytes.size()));
  return scan;
}

bool is_text_stl(std::string_view text) {
  const std::string start = lowercase(text.substr(0, 4096));
  std::string_view rows = start;
  const std::string_view first = take_row(rows);
  return start.find("outer loop") != start.npos ||
         (first.starts_with("solid") && (rows.find("facet") != rows.npos || rows.find("endsolid") != rows.npos));
}

RawScan read_text_stl(std::string_view text) {
  std::vector<Vec3> corners;
  std::vector<Vec3> loop;
  bool ended = false;
  for (std::string_view word; !(word = take_word(text)).empty();) {
    ended = is_keyword(word.substr(0, 8), "endsolid");
    if (is_keyword(word, "vertex")) {
      if (text.size() < 256 && split_words(text).size() <= 3) break;  // the file breaks off here
      loop.push_back(take_vector(text));
    } else if (is_keyword(word, "endloop") || (is_keyword(word, "endfacet") && !loop.empty())) {
      if (loop.size() < 3) throw FormatError("a facet has only {} corners", loop.size()).at(word);
      for (std::size_t i = 2; i < loop.size(); ++i) corners.insert(corners.end(), {loop[0], loop[i - 1], loop[i]});
      loop.clear();
    } else if (ended || is_keyword(word, "solid")) {  // the name may be any words, but some files are one long line
      std::string_view rest = text;
      if (take_line(rest).find(" vertex ") == rest.npos || rest.data() - text.data() < 100) text = rest;
    }
  }
  RawScan scan = weld(corners.size() / 3, [&](std::size_t i) { return corners[i]; });
  scan.format = "text STL";
  if (!ended) scan.warnings.emplace_back("the file has no endsolid, and may be cut short");
  return scan;
}

}  // namespace nurbify
