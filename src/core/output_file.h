// Files that appear whole or not at all: each is written beside its target under another name, and then renamed.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace nurbify {

/// The extension in lower case, with its dot.
std::string lowercase_extension(const std::filesystem::path& path);

/// Throws InputError, naming the path and the cause, unless a file can be made or replaced there.
void check_writable(const std::filesystem::path& path);

/// Unless it is committed, nothing is left behind and an existing file is untouched. A file that is replaced passes on
/// its permissions, a link is followed, and a pipe or a device is written directly. All failures are InputError.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(OutputFile&& other) noexcept;
  OutputFile& operator=(OutputFile&&) = delete;
  ~OutputFile();

  const std::filesystem::path& path() const { return path_; }

  /// Appends, through a buffer.
  void write(std::string_view bytes);

  /// Puts the file in place.
  void commit() { commit({this, 1}); }

  /// Puts none of the files in place until all are safely on the disk.
  static void commit(std::span<OutputFile> files);

 private:
  void write_through(std::string_view bytes);
  void close();

  std::filesystem::path path_, target_, temporary_;
  std::string buffer_;
  int descriptor_ = -1;
};

}  // namespace nurbify
