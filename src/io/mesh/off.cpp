// OFF and its variants [ST][C][N][4][n]OFF, as text or binary (Geomview manual, section 4.2.5).
#include "io/bytes/binary.h"
#include "io/bytes/rows.h"
#include "io/formats.h"

namespace nurbify {
namespace {

struct Variant {
  bool texture = false, colour = false, normal = false, homogeneous = false, dimension = false;

  int coordinates() const { return 3 + homogeneous; }
  int values() const { return coordinates() + 3 * normal + 4 * colour + 2 * texture; }
};

// Takes the keyword off the row, if it is there. Some programs put no space between it and the counts.
std::optional<Variant> take_keyword(std::string_view& row) {
  const std::size_t length = lowercase(row.substr(0, 9)).find("off");
  if (length == row.npos) return {};
  const std::string_view prefix = row.substr(0, length), rest = row.substr(length + 3);
  std::string_view after = rest;
  const std::string_view next = take_word(after);
  if (prefix.find_first_not_of("STCN4n") != prefix.npos) return {};
  if (!next.empty() && !is_digit(next[0]) && next[0] != '#' && next != "BINARY") return {};
  const auto has = [&](char letter) { return prefix.find(letter) != prefix.npos; };
  row = trimmed(rest.substr(0, rest.find('#')));
  return Variant{has('T'), has('C'), has('N'), has('4'), has('n')};
}

void check_dimension(std::int64_t dimension) {
  if (dimension != 3) throw FormatError("its points have {} dimensions, not 3", dimension);
}

RawScan read_binary(std::string_view bytes, const Variant& variant) {
  constexpr std::size_t word = 4;
  const auto take_int = [&](std::string_view what) {
    return load<std::uint32_t>(take_records(bytes, 1, word, what), std::endian::big);
  };
  if (variant.dimension) check_dimension(take_int("header"));
  const std::size_t vertices = take_int("header"), faces = take_int("header");
  take_int("header");
  check_point_count(static_cast<std::int64_t>(vertices));
  const std::size_t stride = word * variant.values();
  const char* first = take_records(bytes, vertices, stride, "vertices");
  RawScan scan;
  if (vertices == 0) return scan;
  const auto column = [&](int i) { return BinaryColumn{first + word * i, stride, Scalar::float32, std::endian::big}; };
  const auto vectors_at = [&](int i) { return load_vectors({column(i), column(i + 1), column(i + 2)}, vertices); };
  scan.points = vectors_at(0);
  if (variant.normal) scan.normals = vectors_at(variant.coordinates());
  for (std::size_t i = 0; variant.homogeneous && i < vertices; ++i)
    scan.points[i] /= load<float>(column(3).first + i * stride, std::endian::big);
  std::vector<std::int64_t> corners;
  for (std::size_t face = 0; face < faces; ++face) {
    corners.clear();
    for (std::uint32_t left = take_int("faces"); left > 0; --left) corners.push_back(take_int("faces"));
    scan.add_face(corners);
    take_records(bytes, take_int("faces"), word, "colour values");
  }
  scan.format = "binary OFF";
  return scan;
}

RawScan read_text_vertices(std::string_view rows, const Variant& variant, std::string_view file) {
  const int first = variant.coordinates();
  PointColumns columns{{0, 1, 2}};
  if (variant.normal) columns.normal = {first, first + 1, first + 2};
  RawScan scan = read_point_rows(rows, columns, file);
  for (std::size_t i = 0; variant.homogeneous && i < scan.points.size(); ++i) {
    std::string_view row = take_row(rows);
    take_vector(row);
    scan.points[i] /= take_number(row);
  }
  return scan;
}

}  // namespace

bool is_off(std::string_view bytes) {
  bytes = bytes.substr(0, 1 << 16);
  std::string_view row = take_row(bytes);
  return take_keyword(row).has_value();
}

RawScan read_off(std::string_view bytes) {
  const std::string_view file = bytes;
  std::string_view row = take_row(bytes);
  const Variant variant = take_keyword(row).value_or(Variant());
  if (row.starts_with("BINARY")) return read_binary(bytes, variant);
  const auto take_header_count = [&] {
    if (row.empty()) row = take_row(bytes);
    return take_count(row);
  };
  if (variant.dimension) check_dimension(take_header_count());
  const std::int64_t vertices = take_header_count(), faces = take_header_count();
  check_point_count(vertices);
  check_triangle_count(faces);

  const std::string_view body = bytes;
  RawScan scan = read_text_vertices(take_rows(bytes, vertices), variant, file);
  scan.format = "OFF";
  scan.expect_rows(std::ssize(scan.points), vertices, "vertices");
  std::int64_t found = 0;
  std::vector<std::int64_t> corners;
  for (; found < faces && !(row = take_row(bytes)).empty(); ++found) {
    const std::int64_t count = take_count(row);
    if (bytes.empty() && std::ssize(split_words(row)) < count) break;  // the file breaks off here
    corners.clear();
    while (std::ssize(corners) < count) corners.push_back(take_integer(row));
    scan.add_face(corners);
  }
  if (found < faces) check_vertex_rows(body, vertices);
  scan.expect_rows(found, faces, "faces");
  expect_end(bytes, scan);
  return scan;
}

}  // namespace nurbify
