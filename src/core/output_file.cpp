#include "core/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cctype>
#include <cerrno>
#include <system_error>
#include <utility>

#include "nurbify/types.h"

namespace nurbify {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = 1 << 20;

[[noreturn]] void fail(const fs::path& path, std::string_view cause) {
  throw InputError(fmt::format("cannot write {}: {}", path.string(), cause));
}

[[noreturn]] void fail_with_errno(const fs::path& path) {
  if (errno == ENOSPC || errno == EDQUOT) fail(path, "the disk is full");
  fail(path, std::generic_category().message(errno));
}

fs::path follow_links(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  return error ? path : target;
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

int open_temporary(const fs::path& folder, fs::path& name) {
  static std::atomic<int> serial = 0;
  for (;;) {
    name = folder / fmt::format(".nurbify-{}-{}.tmp", ::getpid(), serial++);
    const int descriptor = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 || errno != EEXIST) return descriptor;
  }
}

}  // namespace

std::string lowercase_extension(const fs::path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

void check_writable(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error == std::errc::filename_too_long) fail(path, "the name is too long");
  if (fs::is_directory(status) || !path.has_filename()) fail(path, "it is a folder");
  if (fs::exists(status) && ::access(path.c_str(), W_OK) != 0) fail(path, "it is read-only");
  if (fs::is_other(status)) return;
  const fs::path folder = folder_of(follow_links(path));
  if (!fs::is_directory(folder, error)) fail(path, fmt::format("there is no folder {}", folder.string()));
  // Only a trial tells, as permissions do not bind root, and a network's server may have its own.
  fs::path trial;
  const int descriptor = open_temporary(folder, trial);
  if (descriptor < 0 && (errno == EACCES || errno == EPERM || errno == EROFS)) fail(path, "its folder is read-only");
  if (descriptor < 0) fail_with_errno(path);
  ::close(descriptor);
  ::unlink(trial.c_str());
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)), target_(follow_links(path_)) {
  check_writable(path_);
  struct stat existing {};
  const bool replaces = ::stat(path_.c_str(), &existing) == 0;
  if (replaces && !S_ISREG(existing.st_mode)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    descriptor_ = open_temporary(folder_of(target_), temporary_);
    if (descriptor_ >= 0 && replaces) ::fchmod(descriptor_, existing.st_mode & 0777);
  }
  if (descriptor_ < 0) fail_with_errno(path_);
}

OutputFile::OutputFile(OutputFile&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      temporary_(std::exchange(other.temporary_, {})),
      buffer_(std::move(other.buffer_)),
      descriptor_(std::exchange(other.descriptor_, -1)) {}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() <= buffer_size) {
    buffer_ += bytes;
    return;
  }
  write_through(buffer_);
  buffer_.clear();
  write_through(bytes);
}

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_with_errno(path_);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::close() {
  write_through(buffer_);
  // Some file systems report a full disk only here, and some cannot synchronise at all.
  if (!temporary_.empty() && ::fdatasync(descriptor_) != 0 && errno != EINVAL) fail_with_errno(path_);
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_with_errno(path_);
}

void OutputFile::commit(std::span<OutputFile> files) {
  for (OutputFile& file : files) file.close();
  for (OutputFile& file : files) {
    if (!file.temporary_.empty() && ::rename(file.temporary_.c_str(), file.target_.c_str()) != 0)
      fail_with_errno(file.path_);
    file.temporary_.clear();
  }
}

}  // namespace nurbify
