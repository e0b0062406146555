#include "io/bytes/file_bytes.h"

#include <sys/mman.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "io/raw_scan.h"

namespace nurbify {

FileBytes::FileBytes(const std::filesystem::path& path) {
  const auto unreadable = [] {
    if (errno == ENOENT) return FormatError("there is no such file");
    return FormatError("it cannot be read ({})", std::generic_category().message(errno));
  };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"));
  struct stat status {};
  if (!file || ::fstat(::fileno(file.get()), &status) != 0) throw unreadable();
  if (S_ISDIR(status.st_mode)) throw FormatError("it is a folder, not a file");
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) throw FormatError("it is a device, not a file");

  if (S_ISREG(status.st_mode) && status.st_size > 0) {
    void* start = ::mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, ::fileno(file.get()), 0);
    if (start != MAP_FAILED) {
      mapped_ = {static_cast<const char*>(start), static_cast<std::size_t>(status.st_size)};
      return;
    }
  }
  char block[1 << 16];
  while (const std::size_t count = std::fread(block, 1, sizeof block, file.get())) copy_.append(block, count);
  if (std::ferror(file.get())) throw unreadable();
}

FileBytes::~FileBytes() {
  if (!mapped_.empty()) ::munmap(const_cast<char*>(mapped_.data()), mapped_.size());
}

}  // namespace nurbify
