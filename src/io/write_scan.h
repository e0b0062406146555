#pragma once

#include "core/output_file.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Throws InputError unless the extension names a format that write_scan() knows and the file can be written.
void check_scan_path(const std::filesystem::path& path);

/// Writes the scan in the format that the file's extension names, and leaves the commit to the caller.
void write_scan(const Scan& scan, OutputFile& file);

}  // namespace nurbify
