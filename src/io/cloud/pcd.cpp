// The Point Cloud Library's PCD, versions 0.5 to 0.7. Compressed data is one LZF block that holds one field after
// another. VIEWPOINT is the sensor's pose, and does not move the points.
#include <lzf.h>

#include "io/bytes/binary.h"
#include "io/bytes/rows.h"
#include "io/formats.h"

namespace nurbify {
namespace {

constexpr std::int64_t max_values_in_row = 100'000;
// A three-byte back reference gives at most 264 bytes.
constexpr std::size_t max_lzf_expansion = 88;

struct PcdField {
  std::string name;
  std::int64_t size = 4, count = 1;
  char kind = 'F';
  std::int64_t first_value = 0, first_byte = 0;

  Scalar type() const {
    const int width = std::countr_zero(static_cast<unsigned>(size));
    if (kind == 'F' && size >= 4) return size == 4 ? Scalar::float32 : Scalar::float64;
    if (kind == 'I' || kind == 'U') return static_cast<Scalar>(2 * width + (kind == 'U'));
    throw FormatError("its field {} has no known type", quote(name));
  }
};

struct PcdHeader {
  std::vector<PcdField> fields;
  std::int64_t points = 0, row_bytes = 0;
  std::string storage;
};

void lay_out_fields(PcdHeader& header) {
  std::int64_t values = 0;
  for (PcdField& field : header.fields) {
    if (field.size > 8 || !std::has_single_bit(static_cast<unsigned>(field.size)) || field.count < 1 ||
        field.count > max_values_in_row - values)
      throw FormatError("its field {} has an impossible size or count", quote(field.name));
    field.first_value = values;
    field.first_byte = header.row_bytes;
    values += field.count;
    header.row_bytes += field.size * field.count;
  }
}

PcdHeader take_pcd_header(std::string_view& bytes) {
  PcdHeader header;
  std::int64_t width = 0, height = 1;
  std::optional<std::int64_t> points;
  for (std::string_view row; !(row = take_row(bytes)).empty();) {
    const std::string keyword = lowercase(take_word(row));
    if (keyword == "fields" || keyword == "columns")
      for (const std::string_view name : split_words(row)) header.fields.push_back({lowercase(name)});
    if (keyword == "size" || keyword == "count")
      for (PcdField& field : header.fields) (keyword == "size" ? field.size : field.count) = take_count(row);
    if (keyword == "type")
      for (PcdField& field : header.fields) field.kind = row.empty() ? '?' : take_word(row)[0];
    if (keyword == "width") check_point_count(width = take_count(row));
    if (keyword == "height") check_point_count(height = take_count(row));
    if (keyword == "points") points = take_count(row);
    if (keyword == "data") {
      header.storage = lowercase(take_word(row));
      check_point_count(header.points = points.value_or(width * height));
      lay_out_fields(header);
      return header;
    }
  }
  throw FormatError("the file is cut short: its PCD header has no DATA line");
}

// The places in `fields` of the coordinates.
PointColumns find_fields(const std::vector<PcdField>& fields) {
  const auto find = [&](std::string_view name, std::string_view other) {
    for (int i = 0; i < fields.size(); ++i)
      if (fields[i].name == name || fields[i].name == other) return i;
    return -1;
  };
  const PointColumns columns{{find("x", "x"), find("y", "y"), find("z", "z")},
                             {find("normal_x", "nx"), find("normal_y", "ny"), find("normal_z", "nz")}};
  if (!columns.has_point()) throw FormatError("its points lack an x, y or z field");
  return columns;
}

std::string decompress(std::string_view bytes, std::size_t expected) {
  const char* sizes = take_records(bytes, 1, 8, "header");
  const auto packed = load<std::uint32_t>(sizes), unpacked = load<std::uint32_t>(sizes + 4);
  const char* block = take_records(bytes, packed, 1, "bytes of compressed points");
  if (unpacked == expected && unpacked <= max_lzf_expansion * packed) {
    std::string data(unpacked, '\0');
    if (lzf_decompress(block, packed, data.data(), unpacked) == unpacked) return data;
  }
  throw FormatError("its compressed points are damaged");
}

RawScan read_binary(std::string_view bytes, const PcdHeader& header, const PointColumns& columns, bool by_field) {
  const char* first = take_records(bytes, header.points, header.row_bytes, "points");
  const auto column = [&](int i) {
    const PcdField& field = header.fields[i];
    const std::size_t stride = by_field ? field.size * field.count : header.row_bytes;
    return BinaryColumn{first + field.first_byte * (by_field ? header.points : 1), stride, field.type()};
  };
  const auto vectors_at = [&](const std::array<int, 3>& at) {
    return load_vectors({column(at[0]), column(at[1]), column(at[2])}, header.points);
  };
  RawScan scan;
  scan.points = vectors_at(columns.point);
  if (columns.has_normal()) scan.normals = vectors_at(columns.normal);
  scan.format = by_field ? "compressed PCD" : "binary PCD";
  return scan;
}

}  // namespace

bool is_pcd(std::string_view bytes) {
  bytes = bytes.substr(0, 1 << 16);
  std::string_view row = take_row(bytes), keyword = take_word(row);
  if (keyword == "VERSION") keyword = take_word(row = take_row(bytes));
  return keyword == "FIELDS" || keyword == "COLUMNS";
}

RawScan read_pcd(std::string_view bytes) {
  const PcdHeader header = take_pcd_header(bytes);
  PointColumns columns = find_fields(header.fields);
  if (header.points == 0) return {};
  if (header.storage == "binary") return read_binary(bytes, header, columns, false);
  if (header.storage == "binary_compressed")
    return read_binary(decompress(bytes, header.points * header.row_bytes), header, columns, true);
  if (header.storage != "ascii") throw FormatError("{} is not a kind of PCD data", quote(header.storage));

  for (std::array<int, 3>* vector : {&columns.point, &columns.normal})
    for (int& column : *vector)
      if (column >= 0) column = static_cast<int>(header.fields[column].first_value);
  RawScan scan = read_point_rows(bytes, columns, bytes);
  scan.format = "text PCD";
  scan.expect_rows(std::ssize(scan.points), header.points, "points");
  return scan;
}

}  // namespace nurbify
