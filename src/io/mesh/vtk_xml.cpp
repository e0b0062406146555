// VTK's XML files ("VTK File Formats", Kitware): polygonal data (.vtp), and unstructured grids (.vtu) of surface cells.
// An array is text, or base 64 in its element, or lies at an offset in the appended data, raw or in base 64. A binary
// array begins with its size; a compressed one with the number of its blocks, their size, the last one's, and each
// one's packed size.
#include <zlib.h>

#include "io/bytes/binary.h"
#include "io/bytes/text.h"
#include "io/bytes/xml.h"
#include "io/formats.h"
#include "io/mesh/vtk_cells.h"

namespace nurbify {
namespace {

constexpr std::size_t max_deflate_expansion = 1032;

Scalar xml_scalar_named(std::string_view name) {
  constexpr std::string_view names[] = {"Int8",   "UInt8", "Int16",  "UInt16",  "Int32",
                                        "UInt32", "Int64", "UInt64", "Float32", "Float64"};
  const auto found = std::ranges::find(names, name);
  if (found == std::end(names)) throw FormatError("VTK arrays of the type {} are not read", quote(name));
  return static_cast<Scalar>(found - names);
}

// The bytes of one array. A header may be encoded apart from its data, so padding can come anywhere.
class ArrayBytes {
 public:
  ArrayBytes(std::string_view source, bool base64) : source_(source), base64_(base64) {}

  std::string take(std::size_t count) {
    if (!base64_) return {take_records(source_, count, 1, "bytes in an array"), count};
    while (decoded_.size() < count) decode_group();
    std::string taken = std::move(decoded_);
    decoded_ = taken.substr(count);
    taken.resize(count);
    return taken;
  }

 private:
  void decode_group() {
    std::uint32_t group = 0;
    int padding = 0;
    for (int digits = 0; digits < 4; source_.remove_prefix(1)) {
      if (source_.empty()) throw FormatError("the file is cut short in an array");
      const char c = source_[0];
      if (is_space(c)) continue;
      const int digit = c >= 'A' && c <= 'Z'   ? c - 'A'
                        : c >= 'a' && c <= 'z' ? c - 'a' + 26
                        : is_digit(c)          ? c - '0' + 52
                        : c == '+'             ? 62
                        : c == '/'             ? 63
                        : c == '='             ? 0
                                               : -1;
      if (digit < 0) throw FormatError("the base 64 of an array is damaged or cut short");
      padding += c == '=';
      group = group << 6 | digit;
      ++digits;
    }
    for (int i = 0; i < 3 - padding; ++i) decoded_ += static_cast<char>(group >> (16 - 8 * i));
  }

  std::string_view source_;
  bool base64_;
  std::string decoded_;
};

class XmlFile {
 public:
  explicit XmlFile(std::string_view bytes) {
    // Raw appended data are not XML, and are cut off before the rest is parsed.
    const std::size_t appended = bytes.find("<AppendedData"), mark = bytes.find('_', bytes.find('>', appended));
    text_ = bytes.substr(0, mark);
    if (mark != bytes.npos) {
      text_ += "</AppendedData></VTKFile>";
      appended_ = bytes.substr(mark + 1);
    }
    document_ = parse_xml(text_, "its XML");
    root_ = document_.child("VTKFile");
    order_ = attribute_of(root_, "byte_order") == "BigEndian" ? std::endian::big : std::endian::little;
  }

  RawScan read() const {
    const std::string_view kind = attribute_of(root_, "type");
    if (kind != "PolyData" && kind != "UnstructuredGrid") throw unread_vtk_data_set(kind);
    RawScan scan;
    scan.format = kind == "PolyData" ? "VTP" : "VTU";
    for (const pugi::xml_node piece : children_named(child_named(root_, kind), "Piece")) add_piece(piece, scan);
    return scan;
  }

 private:
  void add_piece(pugi::xml_node piece, RawScan& scan) const {
    const std::int64_t first = std::ssize(scan.points), count = count_attribute(piece, "NumberOfPoints");
    check_point_count(count);
    check_point_count(first + count);
    append_vectors(values_of(piece.child("Points").child("DataArray"), 3 * count), scan.points);
    for (const std::string name : {"Polys", "Strips", "Cells"}) {
      const std::string counter = "NumberOf" + name;
      const std::int64_t cells = attribute_of(piece, counter).empty() ? 0 : count_attribute(piece, counter);
      if (cells == 0) continue;
      check_triangle_count(cells);
      const auto array = [&](const char* role) {
        return piece.child(name.c_str()).find_child_by_attribute("Name", role);
      };
      VtkCells list{values_of(array("offsets"), cells)};
      if (!(list.ends.back() >= 0 && list.ends.back() <= 3.0 * max_triangles))
        throw FormatError("the offsets of its cells are damaged");
      list.corners = values_of(array("connectivity"), static_cast<std::size_t>(list.ends.back()));
      add_vtk_cells(list,
                    name == "Cells" ? values_of(array("types"), cells)
                                    : std::vector{1.0 * (name == "Polys" ? vtk_polygon : vtk_strip)},
                    first, scan);
    }
    const pugi::xml_node data = piece.child("PointData");
    if (const pugi::xml_attribute name = data.attribute("Normals"); name && scan.triangles.empty())
      if (const pugi::xml_node normals = data.find_child_by_attribute("Name", name.value()))
        append_vectors(values_of(normals, 3 * count), scan.normals);
  }

  std::vector<double> values_of(pugi::xml_node array, std::size_t count) const {
    if (count == 0) return {};
    if (!array) throw FormatError("it lacks an array of its points or cells");
    const std::string_view format = attribute_of(array, "format");
    std::string_view source = array.child_value();
    std::vector<double> values;
    if (format == "ascii") {
      while (values.size() < count) {
        const std::string_view word = take_word(source);
        const std::optional<double> value = parse_number(word);
        if (!value && word.empty())
          throw FormatError("it declares {} values but an array holds {}", count, values.size());
        if (!value) throw FormatError("{} is not a number", quote(word));
        values.push_back(*value);
      }
      return values;
    }
    const bool is_appended = format == "appended";
    if (is_appended) {
      source = appended_;
      take_records(source, count_attribute(array, "offset"), 1, "appended bytes");
    }
    const Scalar type = xml_scalar_named(attribute_of(array, "type"));
    const std::string bytes =
        unpack({source, !is_appended || attribute_of(root_.child("AppendedData"), "encoding") != "raw"},
               count * size_of(type));
    values.resize(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = load_scalar(&bytes[i * size_of(type)], type, order_);
    return values;
  }

  std::size_t take_size(ArrayBytes& bytes) const {
    return attribute_of(root_, "header_type") == "UInt64" ? load<std::uint64_t>(bytes.take(8).data(), order_)
                                                          : load<std::uint32_t>(bytes.take(4).data(), order_);
  }

  std::string unpack(ArrayBytes bytes, std::size_t expected) const {
    const auto mismatch = [] { return FormatError("an array's size is not that of its points or cells"); };
    const std::string_view compressor = attribute_of(root_, "compressor");
    if (compressor.empty()) {
      if (take_size(bytes) != expected) throw mismatch();
      return bytes.take(expected);
    }
    if (compressor != "vtkZLibDataCompressor")
      throw FormatError("compression by {} is not read; save it with ZLib", quote(compressor));
    const std::size_t blocks = take_size(bytes), block_size = take_size(bytes);
    take_size(bytes);  // of the last block, which is what is left
    if (block_size == 0 || blocks != (expected - 1) / block_size + 1) throw mismatch();
    std::vector<std::size_t> packed_sizes;
    while (packed_sizes.size() < blocks) packed_sizes.push_back(take_size(bytes));
    std::string data;
    for (const std::size_t packed_size : packed_sizes) {
      const std::string packed = bytes.take(packed_size);
      const std::size_t start = data.size();
      uLongf size = std::min(block_size, expected - start);
      if (size > max_deflate_expansion * packed.size()) throw mismatch();
      data.resize(start + size);
      if (uncompress(reinterpret_cast<Bytef*>(&data[start]), &size, reinterpret_cast<const Bytef*>(packed.data()),
                     packed.size()) != Z_OK ||
          start + size != data.size())
        throw FormatError("a compressed array is damaged");
    }
    return data;
  }

  std::string text_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  std::string_view appended_;
  std::endian order_;
};

}  // namespace

bool is_xml_vtk(std::string_view bytes) {
  bytes = trimmed(bytes.substr(0, 4096));
  return bytes.starts_with('<') && bytes.find("<VTKFile") != bytes.npos;
}

RawScan read_xml_vtk(std::string_view bytes) { return XmlFile(bytes).read(); }

}  // namespace nurbify
