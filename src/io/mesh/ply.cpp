// PLY, after Turk, "The PLY Polygon File Format" (1994). Faces come as polygons or as triangle strips; any other
// element is skipped. So is a range grid, since it says nothing of jumps in depth: its points are read as a cloud.
#include <algorithm>

#include "io/bytes/binary.h"
#include "io/bytes/rows.h"
#include "io/formats.h"

namespace nurbify {
namespace {

struct Property {
  std::string name;
  Scalar type;
  std::optional<Scalar> length_type;  ///< set for a list
};

struct Element {
  std::string name;
  std::int64_t count;
  std::vector<Property> properties;

  bool has_lists() const {
    return std::ranges::any_of(properties, [](const Property& property) { return property.length_type.has_value(); });
  }

  int find(std::initializer_list<std::string_view> names, bool list) const {
    for (int i = 0; i < properties.size(); ++i)
      if (properties[i].length_type.has_value() == list && std::ranges::count(names, properties[i].name)) return i;
    return -1;
  }
};

struct Header {
  std::optional<std::endian> order;  ///< not set for text
  std::vector<Element> elements;
};

Scalar scalar_named(std::string_view word) {
  constexpr std::string_view names[][2] = {
      {"char", "int8"},   {"uchar", "uint8"}, {"short", "int16"},  {"ushort", "uint16"}, {"int", "int32"},
      {"uint", "uint32"}, {"long", "int64"},  {"ulong", "uint64"}, {"float", "float32"}, {"double", "float64"}};
  for (int i = 0; i < std::size(names); ++i)
    if (is_keyword(word, names[i][0]) || is_keyword(word, names[i][1])) return static_cast<Scalar>(i);
  throw FormatError("{} is not a PLY type", quote(word)).at(word);
}

Property parse_property(std::string_view row) {
  Property property{};
  std::string_view type = take_word(row);
  if (is_keyword(type, "list")) {
    property.length_type = scalar_named(take_word(row));
    type = take_word(row);
  }
  property.type = scalar_named(type);
  property.name = lowercase(take_word(row));
  return property;
}

Header take_header(std::string_view& bytes) {
  Header header;
  for (std::string_view row; !(row = take_row(bytes)).empty();) {
    const std::string keyword = lowercase(take_word(row));
    if (keyword == "end_header") return header;
    if (keyword == "format") {
      const std::string format = lowercase(take_word(row));
      if (format == "binary_little_endian")
        header.order = std::endian::little;
      else if (format == "binary_big_endian")
        header.order = std::endian::big;
      else if (format != "ascii")
        throw FormatError("{} is not a PLY format", quote(format)).at(row);
    } else if (keyword == "element") {
      header.elements.push_back({lowercase(take_word(row)), take_count(row)});
    } else if (keyword == "property") {
      if (header.elements.empty()) throw FormatError("a property comes before any element").at(row);
      header.elements.back().properties.push_back(parse_property(row));
    }
  }
  throw FormatError("the file is cut short: its PLY header has no end_header");
}

PointColumns point_columns(const Element& vertices) {
  const auto find = [&](std::initializer_list<std::string_view> names) { return vertices.find(names, false); };
  const PointColumns columns{{find({"x"}), find({"y"}), find({"z"})},
                             {find({"nx", "normal_x"}), find({"ny", "normal_y"}), find({"nz", "normal_z"})}};
  if (!columns.has_point()) throw FormatError("its vertices lack an x, y or z property");
  return columns;
}

std::int64_t whole_number(double value) {
  if (!(std::abs(value) < 1e15) || value != std::floor(value))
    throw FormatError("{} is not a count or an index", value);
  return static_cast<std::int64_t>(value);
}

// The two sources of values. A text row may hold more than the header says, and a long list may run over lines.
struct TextValues {
  struct Exhausted {};

  std::string_view& text;
  std::string_view row{};

  double next(Scalar /*type*/) {
    if (row.empty() && (row = take_row(text)).empty()) throw Exhausted();
    return take_number(row);
  }
  void end_row() { row = {}; }
};

struct BinaryValues {
  std::string_view& bytes;
  std::endian order;
  std::string what;

  double next(Scalar type) { return load_scalar(take_records(bytes, 1, size_of(type), what), type, order); }
  void end_row() {}
};

// Reads any element, one value after another, and counts its rows in `rows`.
template <class Values>
void read_rows(const Element& element, Values values, RawScan& scan, std::int64_t& rows) {
  const bool is_vertex = element.name == "vertex", is_face = element.name == "face";
  const PointColumns columns = is_vertex ? point_columns(element) : PointColumns();
  int corner_list = -1;
  if (is_face || element.name == "tristrips") {
    corner_list = element.find({"vertex_indices", "vertex_index", "vertex_ids", "indices"}, true);
    if (corner_list < 0) throw FormatError("its faces lack the list vertex_indices");
  }
  std::vector<double> scalars(element.properties.size());
  std::vector<std::int64_t> corners;
  const auto vector_at = [&](const std::array<int, 3>& at) {
    return Vec3(scalars[at[0]], scalars[at[1]], scalars[at[2]]);
  };
  // Nothing after the corners is needed, and in text it is often not what the header says.
  const bool stops_early = std::is_same_v<Values, TextValues> && corner_list >= 0;
  const int needed = stops_early ? corner_list + 1 : static_cast<int>(element.properties.size());
  for (; rows < element.count; ++rows, values.end_row()) {
    corners.clear();
    for (int i = 0; i < needed; ++i) {
      const Property& property = element.properties[i];
      scalars[i] = values.next(property.length_type.value_or(property.type));
      if (!property.length_type) continue;
      if (scalars[i] < 0) throw FormatError("a list of its {} element has a negative length", quote(element.name));
      for (std::int64_t left = whole_number(scalars[i]); left > 0; --left) {
        const double value = values.next(property.type);
        if (i == corner_list) corners.push_back(whole_number(value));
      }
    }
    if (is_vertex) scan.points.push_back(vector_at(columns.point));
    if (columns.has_normal()) scan.normals.push_back(vector_at(columns.normal));
    is_face ? scan.add_face(corners) : scan.add_strips(corners);
  }
}

void read_text_element(const Element& element, std::string_view& text, std::string_view file, RawScan& scan) {
  std::int64_t rows = 0;
  if (element.name == "vertex" && !element.has_lists()) {
    RawScan part = read_point_rows(take_rows(text, element.count), point_columns(element), file);
    rows = std::ssize(part.points);
    scan.points = std::move(part.points);
    scan.normals = std::move(part.normals);
  } else if (element.name == "vertex" || element.name == "face" || element.name == "tristrips") {
    try {
      read_rows(element, TextValues{text}, scan, rows);
    } catch (const TextValues::Exhausted&) {  // warned of below
    }
  } else {
    take_rows(text, element.count);
    return;
  }
  scan.expect_rows(rows, element.count, element.name == "vertex" ? "vertices" : "faces");
}

void read_binary_element(const Element& element, std::string_view& bytes, std::endian order, RawScan& scan) {
  const std::string what = element.name == "vertex" ? "vertices"
                           : element.name == "face" ? "faces"
                                                    : quote(element.name) + " rows";
  std::vector<std::size_t> offsets{0};
  for (const Property& property : element.properties)
    offsets.push_back(offsets.back() + size_of(property.length_type.value_or(property.type)));
  if (element.has_lists()) {
    std::string_view probe = bytes;
    take_records(probe, element.count, offsets.back(), what);
    std::int64_t rows = 0;
    return read_rows(element, BinaryValues{bytes, order, what}, scan, rows);
  }
  const char* first = take_records(bytes, element.count, offsets.back(), what);
  if (element.name != "vertex") return;
  const auto vectors_at = [&](const std::array<int, 3>& at) {
    const auto column = [&](int i) {
      return BinaryColumn{first + offsets[i], offsets.back(), element.properties[i].type, order};
    };
    return load_vectors({column(at[0]), column(at[1]), column(at[2])}, element.count);
  };
  const PointColumns columns = point_columns(element);
  scan.points = vectors_at(columns.point);
  if (columns.has_normal()) scan.normals = vectors_at(columns.normal);
}

}  // namespace

bool is_ply(std::string_view bytes) {
  bytes = bytes.substr(0, 4096);
  return is_keyword(take_row(bytes), "ply");
}

RawScan read_ply(std::string_view bytes) {
  const std::string_view file = bytes;
  const Header header = take_header(bytes);
  if (std::ranges::count(header.elements, "vertex", &Element::name) > 1)
    throw FormatError("it has two vertex elements");
  for (const Element& element : header.elements) {
    if (element.name == "vertex") check_point_count(element.count);
    if (element.name == "face") check_triangle_count(element.count);
  }
  const std::string_view body = bytes;
  RawScan scan;
  scan.format = header.order ? "binary PLY" : "text PLY";
  for (const Element& element : header.elements) {
    if (element.count == 0 || element.properties.empty()) continue;
    header.order ? read_binary_element(element, bytes, *header.order, scan)
                 : read_text_element(element, bytes, file, scan);
  }
  if (!scan.warnings.empty() && header.elements.size() > 1 && header.elements[0].name == "vertex")
    check_vertex_rows(body, std::ssize(scan.points));
  if (!header.order) expect_end(bytes, scan);
  return scan;
}

}  // namespace nurbify
