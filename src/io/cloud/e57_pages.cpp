#include "io/cloud/e57_pages.h"

#include "core/parallel.h"
#include "io/bytes/binary.h"
#include "io/raw_scan.h"

namespace nurbify {
namespace {

constexpr std::size_t checksum_size = 4;

// Table k is for a byte that k more follow, so that eight are taken in a step.
constexpr auto crc_tables = [] {
  std::array<std::array<std::uint32_t, 256>, 8> tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1 ? 0x82F63B78 : 0);
      table[byte] = crc;
    }
  }
  return tables;
}();

}  // namespace

std::uint32_t crc32c(std::string_view bytes) {
  std::uint32_t crc = ~0U;
  for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
    const std::uint64_t word = load<std::uint64_t>(bytes.data()) ^ crc;
    crc = 0;
    for (int k = 0; k < 8; ++k) crc ^= crc_tables[7 - k][word >> 8 * k & 0xFF];
  }
  for (const unsigned char byte : bytes) crc = crc >> 8 ^ crc_tables[0][(crc ^ byte) & 0xFF];
  return ~crc;
}

E57Pages::E57Pages(std::string_view bytes, std::uint64_t page_size) : bytes_(bytes), page_size_(page_size) {
  if (page_size < 64 || bytes.size() % page_size != 0) throw FormatError("its E57 header is damaged");
  const std::size_t pages = bytes.size() / page_size, held = page_size - checksum_size;
  const int damaged = parallel_sum(pages, 0, [&](std::size_t page) {
    const char* start = bytes.data() + page * page_size;
    return crc32c({start, held}) != load<std::uint32_t>(start + held, std::endian::big);
  });
  if (damaged > 0) throw FormatError("it is damaged: the checksum is wrong on {} of its {} pages", damaged, pages);
}

std::uint64_t E57Pages::logical(std::uint64_t physical) const {
  return physical - physical / page_size_ * checksum_size;
}

std::string E57Pages::read(std::uint64_t start, std::uint64_t count) const {
  const std::uint64_t size = logical(bytes_.size()), held = page_size_ - checksum_size;
  if (start > size || count > size - start) throw FormatError("one of its E57 sections lies beyond the file's end");
  std::string content;
  content.reserve(count);
  for (std::uint64_t at = start; content.size() < count; at = start + content.size())
    content += bytes_.substr(at + at / held * checksum_size, std::min(count - content.size(), held - at % held));
  return content;
}

}  // namespace nurbify
