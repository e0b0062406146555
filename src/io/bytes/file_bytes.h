#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace nurbify {

/// The whole content of a file: mapped into memory, or copied if it is a pipe. Throws FormatError.
class FileBytes {
 public:
  explicit FileBytes(const std::filesystem::path& path);
  FileBytes(const FileBytes&) = delete;
  FileBytes& operator=(const FileBytes&) = delete;
  ~FileBytes();

  std::string_view view() const { return mapped_.empty() ? copy_ : mapped_; }

 private:
  std::string_view mapped_;
  std::string copy_;
};

}  // namespace nurbify
