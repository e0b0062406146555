#include "io/mesh/vtk_cells.h"

#include "io/bytes/text.h"

namespace nurbify {

void add_vtk_cells(const VtkCells& cells, const std::vector<double>& types, std::int64_t first_point, RawScan& scan) {
  constexpr int vtk_pixel = 8, vtk_quad = 9;
  if (types.size() != 1 && types.size() != cells.ends.size())
    throw FormatError("its cells and their types differ in number");
  const std::int64_t points = std::ssize(scan.points) - first_point;
  std::vector<std::int64_t> corners;
  double start = 0;
  for (std::size_t cell = 0; cell < cells.ends.size(); start = cells.ends[cell++]) {
    const double type = types[types.size() == 1 ? 0 : cell], end = cells.ends[cell];
    if (!(end >= start && end <= static_cast<double>(cells.corners.size())))
      throw FormatError("the offsets of its cells are damaged");
    if (!(type <= vtk_quad))
      throw FormatError("volume and curved cells (VTK type {}) are not read; use ParaView's Extract Surface", type);
    if (type <= vtk_lines) continue;
    corners.clear();
    for (auto i = static_cast<std::size_t>(start); i < static_cast<std::size_t>(end); ++i) {
      if (!(cells.corners[i] >= 0 && cells.corners[i] < static_cast<double>(points)))
        throw FormatError("a face uses vertex {}, but the file has {} vertices", cells.corners[i], points);
      corners.push_back(first_point + static_cast<std::int64_t>(cells.corners[i]));
    }
    if (type == vtk_pixel && corners.size() == 4) std::swap(corners[2], corners[3]);
    type == vtk_strip ? scan.add_strips(corners) : scan.add_face(corners);
  }
}

FormatError unread_vtk_data_set(std::string_view kind) {
  return FormatError("VTK data of the kind {} are not read; use ParaView's Contour or Extract Surface", quote(kind));
}

}  // namespace nurbify
