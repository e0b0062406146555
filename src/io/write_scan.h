#pragma once

#include "core/output_file.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Writes the scan in the format that the file's extension names, and leaves the commit to the caller.
void write_scan(const Scan& scan, OutputFile& file);

}  // namespace nurbify
