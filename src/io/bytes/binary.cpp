#include "io/bytes/binary.h"

#include "core/parallel.h"
#include "io/raw_scan.h"

namespace nurbify {

double load_scalar(const char* bytes, Scalar type, std::endian order) {
  switch (type) {
    case Scalar::int8:
      return load<std::int8_t>(bytes, order);
    case Scalar::uint8:
      return load<std::uint8_t>(bytes, order);
    case Scalar::int16:
      return load<std::int16_t>(bytes, order);
    case Scalar::uint16:
      return load<std::uint16_t>(bytes, order);
    case Scalar::int32:
      return load<std::int32_t>(bytes, order);
    case Scalar::uint32:
      return load<std::uint32_t>(bytes, order);
    case Scalar::int64:
      return static_cast<double>(load<std::int64_t>(bytes, order));
    case Scalar::uint64:
      return static_cast<double>(load<std::uint64_t>(bytes, order));
    case Scalar::float32:
      return load<float>(bytes, order);
    default:
      return load<double>(bytes, order);
  }
}

const char* take_records(std::string_view& bytes, std::uint64_t count, std::uint64_t size, std::string_view what) {
  if (size > 0 && count > bytes.size() / size) {
    if (count == 1) throw FormatError("the file is cut short in its {}", what);
    throw FormatError("the file is cut short: it declares {} {} but has room for {}", count, what, bytes.size() / size);
  }
  const char* first = bytes.data();
  bytes.remove_prefix(count * size);
  return first;
}

std::vector<Vec3> load_vectors(const std::array<BinaryColumn, 3>& columns, std::size_t count) {
  std::vector<Vec3> vectors(count);
  const auto gather = [&](const auto& value_at) {
    const auto gather_one = [&](std::size_t i) {
      for (int k = 0; k < 3; ++k) vectors[i][k] = value_at(columns[k].first + i * columns[k].stride, columns[k]);
    };
    parallel_for(count, gather_one, 1 << 16);
  };
  const auto are_native = [&](Scalar type) {
    return std::ranges::all_of(columns, [&](const BinaryColumn& column) {
      return column.type == type && column.order == std::endian::native;
    });
  };
  if (are_native(Scalar::float32))
    gather([](const char* bytes, const BinaryColumn&) { return load<float>(bytes, std::endian::native); });
  else if (are_native(Scalar::float64))
    gather([](const char* bytes, const BinaryColumn&) { return load<double>(bytes, std::endian::native); });
  else
    gather([](const char* bytes, const BinaryColumn& column) { return load_scalar(bytes, column.type, column.order); });
  return vectors;
}

void append_vectors(const std::vector<double>& values, std::vector<Vec3>& vectors) {
  for (std::size_t i = 0; i + 2 < values.size(); i += 3) vectors.emplace_back(&values[i]);
}

}  // namespace nurbify
