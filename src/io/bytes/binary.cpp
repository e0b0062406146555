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
  const auto gather = [&](std::size_t i) {
    for (int k = 0; k < 3; ++k)
      vectors[i][k] = load_scalar(columns[k].first + i * columns[k].stride, columns[k].type, columns[k].order);
  };
  parallel_for(count, gather, 1 << 16);
  return vectors;
}

}  // namespace nurbify
