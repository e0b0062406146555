// Logs of a probe or a machine, where a letter stands before each value: "N10 G1 X1.0 Y2.0 Z3.0 F100".
#pragma once

#include "io/raw_scan.h"

namespace nurbify {

/// Whether the line has a value for each of X, Y and Z.
bool is_labelled_point(std::string_view line);

/// Throws FormatError.
RawScan read_probe_log(std::string_view text);

}  // namespace nurbify
