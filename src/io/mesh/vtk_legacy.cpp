// VTK's legacy files ("VTK File Formats", Kitware), versions 1 to 5.1: polygonal data, and unstructured grids of
// surface cells. Each section is a line of words and then its numbers, as text or big-endian. Since version 5 cells are
// two arrays, of offsets and of corners; before it, each cell is its count and then its corners.
#include "io/bytes/binary.h"
#include "io/bytes/text.h"
#include "io/formats.h"
#include "io/mesh/vtk_cells.h"

namespace nurbify {
namespace {

Scalar vtk_scalar_named(std::string_view name) {
  using enum Scalar;
  constexpr std::pair<std::string_view, Scalar> types[] = {{"char", int8},
                                                           {"signed_char", int8},
                                                           {"unsigned_char", uint8},
                                                           {"short", int16},
                                                           {"unsigned_short", uint16},
                                                           {"int", int32},
                                                           {"unsigned_int", uint32},
                                                           {"long", int64},
                                                           {"unsigned_long", uint64},
                                                           {"vtkidtype", int32},
                                                           {"vtktypeint32", int32},
                                                           {"vtktypeint64", int64},
                                                           {"vtktypeuint64", uint64},
                                                           {"float", float32},
                                                           {"double", float64}};
  for (const auto& [known, type] : types)
    if (is_keyword(name, known)) return type;
  throw FormatError("VTK arrays of the type {} are not read", quote(name));
}

class LegacyFile {
 public:
  explicit LegacyFile(std::string_view bytes) : rest_(bytes) {
    for (int line = 0; line < 2; ++line) take_line(rest_);  // the version and the title
    const std::string_view storage = take_row(rest_);
    binary_ = is_keyword(storage, "binary");
    if (!binary_ && !is_keyword(storage, "ascii")) throw FormatError("its VTK header says neither ASCII nor BINARY");
  }

  RawScan read() {
    RawScan scan;
    scan.format = binary_ ? "binary VTK" : "text VTK";
    std::optional<VtkCells> untyped;
    for (std::string_view row; !(row = take_heading()).empty();) {
      const std::string_view word = take_word(row);
      const std::string keyword = lowercase(word);
      if (keyword == "point_data" || keyword == "cell_data") break;
      if (keyword == "dataset") {
        if (const std::string_view kind = take_word(row);
            !is_keyword(kind, "polydata") && !is_keyword(kind, "unstructured_grid"))
          throw unread_vtk_data_set(kind);
      } else if (keyword == "field") {
        skip_field(row);
      } else if (keyword == "points") {
        const std::int64_t count = take_count(row);
        check_point_count(std::ssize(scan.points) + std::min(count, max_points + 1));
        append_vectors(take_values(3 * count, take_word(row), "coordinates"), scan.points);
      } else if (keyword == "vertices" || keyword == "lines") {
        take_cells(row);
      } else if (keyword == "polygons" || keyword == "triangle_strips") {
        add_vtk_cells(take_cells(row), {1.0 * (keyword == "polygons" ? vtk_polygon : vtk_strip)}, 0, scan);
      } else if (keyword == "cells") {
        untyped = take_cells(row);
      } else if (keyword == "cell_types" && untyped) {
        add_vtk_cells(*untyped, take_values(take_count(row), "int", "cell types"), 0, scan);
        untyped.reset();
      } else {
        throw FormatError("{} is not a section of a VTK file", quote(word)).at(word);
      }
    }
    if (untyped) throw FormatError("the file is cut short: its cells have no types");
    return scan;
  }

 private:
  // The next line of words. Binary numbers may begin with any byte, so only a line feed ends it.
  std::string_view take_heading() {
    while (!rest_.empty()) {
      const std::size_t end = binary_ ? rest_.find('\n') : rest_.find_first_of("\r\n");
      const std::string_view row = trimmed(rest_.substr(0, end));
      rest_.remove_prefix(std::min(end, rest_.size() - 1) + 1);
      if (!binary_ && rest_.starts_with('\n') && rest_.data()[-1] == '\r') rest_.remove_prefix(1);
      if (is_keyword(row, "metadata"))
        while (!trimmed(take_line(rest_)).empty()) continue;
      else if (!row.empty())
        return row;
    }
    return {};
  }

  std::vector<double> take_values(std::int64_t count, std::string_view type_name, std::string_view what) {
    const Scalar type = vtk_scalar_named(type_name);
    std::string_view room = rest_;
    const char* first = take_records(binary_ ? rest_ : room, count, binary_ ? size_of(type) : 1, what);
    std::vector<double> values(count);
    for (std::int64_t i = 0; i < count; ++i)
      values[i] = binary_ ? load_scalar(first + i * size_of(type), type, std::endian::big) : take_number(rest_);
    return values;
  }

  VtkCells take_cells(std::string_view heading) {
    const std::int64_t count = take_count(heading), size = take_count(heading);
    check_triangle_count(count - 1);
    VtkCells cells;
    const std::string_view data = rest_;
    if (std::string_view row = take_heading(); is_keyword(take_word(row), "offsets")) {
      cells.ends = take_values(count, take_word(row), "offsets");
      if (count > 0) cells.ends.erase(cells.ends.begin());
      if (!is_keyword(take_word(row = take_heading()), "connectivity"))
        throw FormatError("its cells have offsets but no connectivity");
      cells.corners = take_values(size, take_word(row), "corners");
      return cells;
    }
    rest_ = data;
    const std::vector<double> values = take_values(size, "int", "corners");
    for (auto at = values.begin(); at != values.end();) {
      const double corners = *at++;
      if (!(corners >= 0 && corners <= static_cast<double>(values.end() - at)))
        throw FormatError("its list of cells is damaged");
      cells.corners.insert(cells.corners.end(), at, at + static_cast<std::ptrdiff_t>(corners));
      cells.ends.push_back(static_cast<double>(cells.corners.size()));
      at += static_cast<std::ptrdiff_t>(corners);
    }
    if (cells.ends.size() != count) throw FormatError("it declares {} cells but holds {}", count, cells.ends.size());
    return cells;
  }

  // In binary, the top two bits of a string's length say how many bytes that length has.
  void skip_string() {
    if (rest_.empty()) throw FormatError("the file is cut short in its field data");
    if (!binary_) return static_cast<void>(take_line(rest_));
    const std::size_t size = 8 >> (static_cast<unsigned char>(rest_[0]) >> 6);
    const char* bytes = take_records(rest_, 1, size, "field data");
    std::uint64_t length = bytes[0] & 0x3F;
    for (std::size_t i = 1; i < size; ++i) length = length << 8 | static_cast<unsigned char>(bytes[i]);
    take_records(rest_, 1, length, "field data");
  }

  void skip_field(std::string_view heading) {
    take_word(heading);
    for (std::int64_t arrays = take_count(heading); arrays > 0; --arrays) {
      std::string_view row = take_heading();
      if (is_keyword(take_word(row), "null_array")) continue;
      const std::int64_t components = take_count(row), tuples = take_count(row);
      for (const std::int64_t count : {components, tuples}) check_point_count(count);
      if (const std::string_view type = take_word(row); !type.ends_with("string"))
        take_values(components * tuples, type, "values of field data");
      else
        for (std::int64_t i = 0; i < components * tuples; ++i) skip_string();
    }
  }

  std::string_view rest_;
  bool binary_ = false;
};

}  // namespace

bool is_legacy_vtk(std::string_view bytes) {
  bytes = bytes.substr(0, 64);
  return take_word(bytes) == "#" && is_keyword(take_word(bytes), "vtk") && is_keyword(take_word(bytes), "datafile");
}

RawScan read_legacy_vtk(std::string_view bytes) { return LegacyFile(bytes).read(); }

}  // namespace nurbify
