// Matrices of heights, as profilometers save them: a row of the table is a line of the surface.
#pragma once

#include "io/raw_scan.h"

namespace nurbify {

/// Whether rows of numbers, all of one width, may be such a matrix. A missing value is NaN.
bool may_be_height_matrix(const std::vector<std::vector<double>>& rows);

/// The cell in row i and column j, from 0, is the point (j spacing[0], i spacing[1], height). `sample` is of the
/// text's lines. Throws FormatError.
RawScan read_height_matrix(std::string_view text, const std::vector<std::string_view>& sample,
                           const std::array<double, 2>& spacing);

}  // namespace nurbify
