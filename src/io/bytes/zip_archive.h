#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct zip;

namespace nurbify {

/// A ZIP file in memory, through libzip. The bytes must outlive it. Throws FormatError.
class ZipArchive {
 public:
  explicit ZipArchive(std::string_view bytes);

  /// The content of an entry, whose name may be in any case. Its claimed size is checked before it is unpacked.
  std::optional<std::string> unpack(const std::string& name);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t allowance_;  ///< of bytes that may yet be unpacked
};

}  // namespace nurbify
