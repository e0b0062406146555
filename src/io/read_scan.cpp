// Finds a file's format from its content, and calls its reader.
#include "core/output_file.h"
#include "io/bytes/file_bytes.h"
#include "io/bytes/text.h"
#include "io/formats.h"
#include "io/table/table_cells.h"

namespace nurbify {
namespace {

// Empty for a table.
std::optional<RawScan> read_known_format(std::string_view bytes, std::string_view text,
                                         const std::filesystem::path& name, const ReadOptions& options) {
  const std::string extension = lowercase_extension(name);
  if (is_binary_stl(bytes)) return read_binary_stl(bytes);
  if (is_las(bytes)) return read_las(bytes);
  if (is_e57(bytes)) return read_e57(bytes);
  if (is_3mf(bytes, extension)) return read_3mf(bytes, options.unit.has_value());
  if (text.empty() || (looks_like_text(text) && trimmed(text).empty())) throw FormatError("the file is empty");
  if (is_ply(text)) return read_ply(text);
  if (is_pcd(text)) return read_pcd(text);
  if (is_off(text)) return read_off(text);
  if (is_gltf(text, extension)) return read_gltf(text, name.parent_path());
  if (is_legacy_vtk(text)) return read_legacy_vtk(text);
  if (is_xml_vtk(text)) return read_xml_vtk(text);
  refuse_foreign_format(text, extension);
  if (!looks_like_text(text)) {
    if (extension == ".stl") return read_binary_stl(bytes);
    throw FormatError("it is a binary file of no known scan format (PLY, STL, OFF, PCD, LAS, E57, 3MF, GLB or VTK)");
  }
  if (is_text_stl(text)) return read_text_stl(text);
  if (is_obj(text)) return read_obj(text);
  if (is_ptx(text)) return read_ptx(text);
  // Taken for tables, these would pass their faces or headers off as points.
  if (extension == ".off") return read_off(text);
  if (extension == ".ptx") return read_ptx(text);
  if (text.substr(0, 4096).find("end_header") != text.npos) throw FormatError("its PLY header does not begin with ply");
  return {};
}

RawScan read_any(std::string_view bytes, std::string_view text, const std::filesystem::path& name,
                 const ReadOptions& options) {
  std::optional<RawScan> known = read_known_format(bytes, text, name, options);
  if (known && (options.columns || options.grid))
    known->warnings.push_back(fmt::format("{} is for tables, and was not used", options.grid ? "--grid" : "--columns"));
  RawScan scan = known ? std::move(*known) : read_table(text, options);
  if (options.unit && scan.unit && options.unit != scan.unit)
    scan.warnings.emplace_back(
        "the file states another unit than --units, which was used in its place without scaling");
  if (options.unit) scan.unit = options.unit;
  return scan;
}

InputError input_error(const std::filesystem::path& name, std::string_view text, const FormatError& error) {
  const std::string line = error.place ? fmt::format(", line {}", line_number(text, error.place)) : "";
  return InputError(fmt::format("{}{}: {}", name.string(), line, error.what()));
}

}  // namespace

void check_options(const ReadOptions& options) {
  if (options.columns && options.grid) throw InputError("give --columns or --grid, not both");
  if (options.columns) {
    const auto [x, y, z] = *options.columns;
    if (std::min({x, y, z}) < 1 || std::max({x, y, z}) > max_columns || x == y || y == z || z == x)
      throw InputError(fmt::format("--columns must be three different numbers from 1 to {}", max_columns));
  }
  if (options.grid && !std::ranges::all_of(*options.grid, [](double step) { return step > 0 && std::isfinite(step); }))
    throw InputError("--grid must be a positive spacing, or two");
}

ScanFile parse_scan(std::string_view bytes, const std::filesystem::path& name, const ReadOptions& options) {
  std::string storage;
  const std::string_view text = decode_text(bytes, storage);
  try {
    return finish_scan(read_any(bytes, text, name, options));
  } catch (const FormatError& error) {
    throw input_error(name, text, error);
  }
}

ScanFile read_scan(const std::filesystem::path& path) { return read_scan(path, {}); }

ScanFile read_scan(const std::filesystem::path& path, const ReadOptions& options) {
  check_options(options);
  try {
    return parse_scan(FileBytes(path).view(), path, options);
  } catch (const FormatError& error) {
    throw input_error(path, {}, error);
  }
}

}  // namespace nurbify
