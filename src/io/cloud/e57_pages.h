// An E57 file is a run of pages, each ending in a checksum. Its content is what is left without them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace nurbify {

/// The Castagnoli checksum.
std::uint32_t crc32c(std::string_view bytes);

/// The bytes must outlive it. Throws FormatError.
class E57Pages {
 public:
  /// Tests the checksum of every page.
  E57Pages(std::string_view bytes, std::uint64_t page_size);

  /// The place in the content of a place in the file.
  std::uint64_t logical(std::uint64_t physical) const;

  /// `count` bytes of the content from `start`.
  std::string read(std::uint64_t start, std::uint64_t count) const;

 private:
  std::string_view bytes_;
  std::uint64_t page_size_;
};

}  // namespace nurbify
