// The cells of VTK's data sets, which its legacy and XML files share.
#pragma once

#include "io/raw_scan.h"

namespace nurbify {

struct VtkCells {
  std::vector<double> ends;  ///< where each cell ends in `corners`
  std::vector<double> corners;
};

/// VTK's numbers for its types of cell.
inline constexpr int vtk_lines = 4, vtk_strip = 6, vtk_polygon = 7;

/// Adds the cells' faces. There is one type for each cell, or one for all. Corners count from `first_point`.
/// Throws FormatError, also for cells that have a volume or curved edges.
void add_vtk_cells(const VtkCells& cells, const std::vector<double>& types, std::int64_t first_point, RawScan& scan);

/// The error for a kind of data set that is no surface.
FormatError unread_vtk_data_set(std::string_view kind);

}  // namespace nurbify
