// One reader for each format, and the test that knows the format by its content. Readers throw FormatError.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/raw_scan.h"

namespace nurbify {

/// read_scan() for a file's content. The name serves for messages, where the content leaves the format open, and to
/// find the buffers beside a glTF file.
ScanFile parse_scan(std::string_view bytes, const std::filesystem::path& name, const ReadOptions& options = {});

bool is_ply(std::string_view bytes);
RawScan read_ply(std::string_view bytes);

/// Whether the file is exactly as long as its count of triangles demands.
bool is_binary_stl(std::string_view bytes);
RawScan read_binary_stl(std::string_view bytes);

bool is_text_stl(std::string_view text);
RawScan read_text_stl(std::string_view text);

bool is_obj(std::string_view text);
RawScan read_obj(std::string_view text);

/// The keyword that this looks for is optional to the reader.
bool is_off(std::string_view bytes);
RawScan read_off(std::string_view bytes);

bool is_pcd(std::string_view bytes);
RawScan read_pcd(std::string_view bytes);

bool is_ptx(std::string_view text);
RawScan read_ptx(std::string_view text);

bool is_las(std::string_view bytes);
RawScan read_las(std::string_view bytes);

bool is_e57(std::string_view bytes);
RawScan read_e57(std::string_view bytes);

bool is_3mf(std::string_view bytes, std::string_view extension);
/// Microns become millimetres and feet inches, unless the numbers are to be kept.
RawScan read_3mf(std::string_view bytes, bool keep_numbers);

bool is_gltf(std::string_view bytes, std::string_view extension);
RawScan read_gltf(std::string_view bytes, const std::filesystem::path& folder);

bool is_legacy_vtk(std::string_view bytes);
RawScan read_legacy_vtk(std::string_view bytes);

bool is_xml_vtk(std::string_view bytes);
RawScan read_xml_vtk(std::string_view bytes);

/// XYZ, ASC, CSV, TXT and PTS.
RawScan read_table(std::string_view text, const ReadOptions& options);

/// Throws, with a hint on how to convert it, for a known format that is not read.
void refuse_foreign_format(std::string_view bytes, std::string_view extension);

}  // namespace nurbify
