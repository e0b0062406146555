// Uncompressed LAS 1.0 to 1.4 (ASPRS, "LAS Specification 1.4"). Every point format begins with three 32-bit integers,
// which the header scales and offsets.
#include "io/bytes/binary.h"
#include "io/formats.h"

namespace nurbify {
namespace {

// Byte offsets in the public header block, and its size before and since version 1.4.
constexpr std::size_t minor_version_at = 25, first_point_at = 96, point_format_at = 104, record_size_at = 105,
                      legacy_count_at = 107, scale_at = 131, offset_at = 155, count_at = 247;
constexpr std::size_t short_header = 227, long_header = 375, smallest_record = 20;
constexpr unsigned compression_bits = 0xC0;

Vec3 load_doubles(const char* bytes) {
  return {load<double>(bytes), load<double>(bytes + 8), load<double>(bytes + 16)};
}

}  // namespace

bool is_las(std::string_view bytes) { return bytes.starts_with("LASF"); }

RawScan read_las(std::string_view bytes) {
  const bool is_long = bytes.size() > minor_version_at && bytes[minor_version_at] >= 4;
  const std::size_t header_size = is_long ? long_header : short_header;
  const char* header = take_records(bytes, 1, header_size, "header");
  if (load<std::uint8_t>(header + point_format_at) & compression_bits)
    throw FormatError("LAZ files are not read; unpack it to LAS with laszip, PDAL or CloudCompare");
  std::uint64_t count = load<std::uint32_t>(header + legacy_count_at);
  if (is_long && count == 0) count = load<std::uint64_t>(header + count_at);
  const std::size_t first_point = load<std::uint32_t>(header + first_point_at);
  const std::size_t record_size = load<std::uint16_t>(header + record_size_at);
  const Vec3 scale = load_doubles(header + scale_at), offset = load_doubles(header + offset_at);
  if (first_point < header_size || record_size < smallest_record || (scale.array() == 0).any())
    throw FormatError("its LAS header is damaged");
  take_records(bytes, 1, first_point - header_size, "header");
  const char* records = take_records(bytes, count, record_size, "points");
  check_point_count(static_cast<std::int64_t>(count));

  RawScan scan;
  scan.format = "LAS";
  if (count == 0) return scan;
  const auto column = [&](std::size_t k) { return BinaryColumn{records + 4 * k, record_size, Scalar::int32}; };
  scan.points = load_vectors({column(0), column(1), column(2)}, count);
  for (Vec3& point : scan.points) point = point.cwiseProduct(scale) + offset;
  return scan;
}

}  // namespace nurbify
