#include "io/bytes/zip_archive.h"

#include <zip.h>

#include "io/bytes/text.h"

namespace nurbify {
namespace {

// The XML of a mesh shrinks to about a tenth. A small and very regular one may shrink more.
constexpr std::size_t max_expansion = 100, free_allowance = 64 << 20;

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes)
    : archive_(nullptr, zip_discard), allowance_(free_allowance + max_expansion * bytes.size()) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  throw FormatError("its ZIP archive is damaged or cut short");
}

std::optional<std::string> ZipArchive::unpack(const std::string& name) {
  zip_stat_t entry;
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) return {};
  if (entry.encryption_method != ZIP_EM_NONE)
    throw FormatError("encrypted archives are not read; save it without a password");
  if (entry.size > allowance_)
    throw FormatError("its part {} claims {} bytes, beyond the limit of {} times the archive's size", quote(name),
                      entry.size, max_expansion);
  allowance_ -= entry.size;
  if (!zip_compression_method_supported(entry.comp_method, 0))
    throw FormatError("ZIP compression method {} is not read; pack it with Deflate", entry.comp_method);

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive_.get(), entry.index, 0),
                                                               zip_fclose);
  std::string content;
  char block[1 << 16];
  zip_int64_t count = -1;
  // Memory is taken as the data come, and the checksum is tested by the read that finds the end.
  while (file && content.size() <= entry.size && (count = zip_fread(file.get(), block, sizeof block)) > 0)
    content.append(block, count);
  if (count != 0 || content.size() != entry.size) throw FormatError("its part {} is damaged", quote(name));
  return content;
}

}  // namespace nurbify
