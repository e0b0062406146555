// Finds a file's format from its content, and calls its reader.
#include "core/output_file.h"
#include "io/bytes/file_bytes.h"
#include "io/bytes/text.h"
#include "io/formats.h"

namespace nurbify {
namespace {

RawScan read_any(std::string_view bytes, std::string_view text, std::string_view extension) {
  if (is_binary_stl(bytes)) return read_binary_stl(bytes);
  if (is_las(bytes)) return read_las(bytes);
  if (text.empty() || (looks_like_text(text) && trimmed(text).empty())) throw FormatError("the file is empty");
  if (is_ply(text)) return read_ply(text);
  if (is_pcd(text)) return read_pcd(text);
  if (is_off(text)) return read_off(text);
  refuse_foreign_format(text, extension);
  if (!looks_like_text(text)) {
    if (extension == ".stl") return read_binary_stl(bytes);
    throw FormatError("it is a binary file of no known scan format (PLY, STL, OFF, PCD or LAS)");
  }
  if (is_text_stl(text)) return read_text_stl(text);
  if (is_obj(text)) return read_obj(text);
  if (is_ptx(text)) return read_ptx(text);
  // Taken for tables, these would pass their faces or headers off as points.
  if (extension == ".off") return read_off(text);
  if (extension == ".ptx") return read_ptx(text);
  if (text.substr(0, 4096).find("end_header") != text.npos) throw FormatError("its PLY header does not begin with ply");
  return read_table(text);
}

InputError input_error(const std::filesystem::path& name, std::string_view text, const FormatError& error) {
  const std::string line = error.place ? fmt::format(", line {}", line_number(text, error.place)) : "";
  return InputError(fmt::format("{}{}: {}", name.string(), line, error.what()));
}

}  // namespace

ScanFile parse_scan(std::string_view bytes, const std::filesystem::path& name) {
  std::string storage;
  const std::string_view text = decode_text(bytes, storage);
  try {
    return finish_scan(read_any(bytes, text, lowercase_extension(name)));
  } catch (const FormatError& error) {
    throw input_error(name, text, error);
  }
}

ScanFile read_scan(const std::filesystem::path& path) {
  try {
    return parse_scan(FileBytes(path).view(), path);
  } catch (const FormatError& error) {
    throw input_error(path, {}, error);
  }
}

}  // namespace nurbify
