#include "support/sample_files.h"

#include <fmt/core.h>

#include <cstdint>

#include "support/sample_containers.h"

namespace nurbify::samples {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint8_t;

template <class Row>
std::string each_point(const Row& row) {
  std::string text;
  for (const Vec3& p : pyramid().points) text += row(p.x(), p.y(), p.z());
  return text;
}

template <class Row>
std::string each_triangle(const Row& row) {
  std::string text;
  for (const auto& [a, b, c] : pyramid().triangles) text += row(a, b, c);
  return text;
}

std::string point_rows(const char* pattern) {
  return each_point([&](double x, double y, double z) { return fmt::format(fmt::runtime(pattern), x, y, z); });
}

std::string float_rows(std::endian order, const std::string& after = "") {
  return each_point([&](float x, float y, float z) { return bytes(order, x, y, z) + after; });
}

const std::string polygon_rows = "4 0 3 2 1\n3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n";
const std::string ply_points = "element vertex 5\nproperty float x\nproperty float y\nproperty float z\n";

std::string big_endian_ply() {
  return "ply\r\nformat binary_big_endian 1.0\r\nelement camera 1\r\nproperty list ushort double pose\r\n"
         "element vertex 5\r\nproperty float64 z\r\nproperty uint8 red\r\nproperty short y\r\nproperty float32 x\r\n"
         "element face 6\r\nproperty int flags\r\nproperty list int ushort vertex_index\r\nend_header\r\n" +
         bytes(big, uint16_t{2}, 1.0, 2.0) +
         each_point([](float x, double y, double z) { return bytes(big, z, '\n', static_cast<std::int16_t>(y), x); }) +
         each_triangle([](uint16_t a, uint16_t b, uint16_t c) { return bytes(big, 7, 3, a, b, c); });
}

std::string binary_stl() {
  const std::vector<Vec3> points = pyramid().points;
  const auto corner = [&](int i) {
    return bytes(little, float(points[i].x()), float(points[i].y()), float(points[i].z()));
  };
  return fmt::format("{:80}", "solid although binary") + bytes(little, 6) + each_triangle([&](int a, int b, int c) {
           return std::string(12, '\0') + corner(a) + corner(b) + corner(c) + "  ";
         });
}

std::string text_stl() {
  const std::vector<Vec3> points = pyramid().points;
  const auto corner = [&](int i) {
    return fmt::format("VERTEX {:+e} {} {}\n", points[i].x(), points[i].y(), points[i].z());
  };
  return each_triangle([&](int a, int b, int c) {
    return "solid a vertex\nfacet normal nan 0 0\nouter loop\n" + corner(a) + corner(b) + corner(c) +
           "endloop\nendfacet\nendsolid a vertex\n";
  });
}

std::string pcd(const char* storage, const std::string& data) {
  return fmt::format(
      "# .PCD v0.7\nVERSION 0.7\nFIELDS _ x y z\nSIZE 1 4 4 8\nTYPE U F I F\nCOUNT 2 1 1 1\nWIDTH 5\nHEIGHT "
      "1\nVIEWPOINT 9 9 9 1 0 0 0\nPOINTS 5\nDATA {}\n{}",
      storage, data);
}

std::string compressed_pcd() {
  const std::string fields = each_point([](float x, double, double) { return bytes(little, x); }) +
                             each_point([](double, int y, double) { return bytes(little, y); }) +
                             each_point([](double, double, double z) { return bytes(little, z); });
  std::string block("\0a\xE0\0\0", 5);  // LZF: one literal, and nine copies of it
  for (std::size_t at = 0; at < fields.size(); at += 20) block += '\x13' + fields.substr(at, 20);
  return pcd("binary_compressed", bytes(little, static_cast<uint32_t>(block.size()), 90) + block);
}

std::string las(bool version_1_4) {
  std::string header(version_1_4 ? 375 : 227, '\0');
  const auto put = [&](std::size_t at, const std::string& field) { header.replace(at, field.size(), field); };
  put(0, "LASF");
  put(24, version_1_4 ? "\1\4" : "\1\2");
  put(94, bytes(little, static_cast<uint16_t>(header.size()), static_cast<uint32_t>(header.size() + 2)));
  put(104, bytes(little, static_cast<uint8_t>(version_1_4 ? 6 : 0), uint16_t{30}));
  put(version_1_4 ? 247 : 107, bytes(little, 5));
  put(131, bytes(little, 0.25, 0.5, 0.125, 1000.0, 0.0, -8.0));
  return header + "\xDD\xCC" + each_point([](double x, double y, double z) {
           return bytes(little, int(4 * (x - 1000)), int(2 * y), int(8 * (z + 8))) + std::string(18, '\0');
         });
}

// A scanner at (10, 20, 30), turned a quarter about z, with one ray that has no return.
std::string ptx() {
  return "3\n2\n10 20 30\n0 1 0\n-1 0 0\n0 0 1\n0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 20 30 1\n0 0 0 0.5\n" +
         each_point([](double x, double y, double z) { return fmt::format("{} {} {} 0.5\n", y - 20, 10 - x, z - 30); });
}

std::string gltf_buffer() {
  return float_rows(little) + each_triangle([](uint16_t a, uint16_t b, uint16_t c) { return bytes(little, a, b, c); });
}

std::string gltf(const std::string& uri) {
  return R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0}],)"
         R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}],)"
         R"("accessors":[{"bufferView":0,"componentType":5126,"count":5,"type":"VEC3"},)"
         R"({"bufferView":0,"byteOffset":60,"componentType":5123,"count":18,"type":"SCALAR"}],)"
         R"("bufferViews":[{"buffer":0,"byteLength":96}],"buffers":[{"byteLength":96)" +
         uri + "}]}";
}

// Scaled integers of 13 and 5 bits, a colour between them, and a float.
std::string e57_scan() {
  std::vector<unsigned long> xs, ys;
  for (const Vec3& point : pyramid().points) {
    xs.push_back(std::lround(4 * (point.x() - 1000)) + 5000);
    ys.push_back(std::lround(2 * point.y()) + 10);
  }
  return e57(
      {{"<cartesianX type='ScaledInteger' minimum='-5000' maximum='1000' scale='0.25' offset='1000'/>"
        "<colorRed type='Integer' minimum='0' maximum='255'/>"
        "<cartesianY type='ScaledInteger' minimum='-10' maximum='10' scale='0.5'/><cartesianZ type='Float'/>",
        {bit_packed(xs, 13), "abcde", bit_packed(ys, 5),
         each_point([](double, double, double z) { return bytes(little, z); })},
        5}});
}

std::string corner_bytes(std::endian order) {
  return each_triangle([&](long a, long b, long c) { return bytes(order, a, b, c); });
}

std::string binary_vtk(bool version_5) {
  const std::string head =
      "# vtk DataFile Version 5.1\n\nBINARY\nDATASET POLYDATA\nFIELD FieldData 2\nSPACE 1 1 string\n\xC3RAS\n"
      "Time 1 1 double\n" +
      bytes(big, 1.0) + "\nPOINTS 5 float\n" + float_rows(big) + "\nMETADATA\nINFORMATION 0\n\n";
  if (!version_5) return head + "TRIANGLE_STRIPS 2 12\n" + bytes(big, 5, 3, 2, 0, 1, 4, 5, 1, 2, 4, 3, 0) + "\n";
  return head + "POLYGONS 7 18\nOFFSETS vtktypeint64\n" + bytes(big, 0L, 3L, 6L, 9L, 12L, 15L, 18L) +
         "\nCONNECTIVITY vtktypeint64\n" + corner_bytes(big) + "\n";
}

// array(text, bytes) gives the rest of a DataArray element.
template <class Array>
std::string vtp(const std::string& attributes, std::endian order, const Array& array) {
  std::string xml = "<?xml version='1.0'?>\n<VTKFile type='PolyData' " + attributes +
                    "><PolyData><Piece NumberOfPoints='5' NumberOfPolys='6'><Points>";
  xml += "<DataArray type='Float32' NumberOfComponents='3' " + array(point_rows("{} {} {}\n"), float_rows(order));
  xml +=
      "</Points><Polys><DataArray type='Int64' Name='connectivity' " +
      array(each_triangle([](int a, int b, int c) { return fmt::format("{} {} {}\n", a, b, c); }), corner_bytes(order));
  xml += "<DataArray type='Int32' Name='offsets' " + array("3 6 9 12 15 18", bytes(order, 3, 6, 9, 12, 15, 18));
  return xml + "</Polys></Piece></PolyData>";
}

std::string text_vtp() {
  return vtp("", little,
             [](const std::string& text, const std::string&) { return "format='ascii'>" + text + "</DataArray>"; }) +
         "</VTKFile>\n";
}

std::string inline_vtp() {
  return vtp("", little,
             [](const std::string&, const std::string& data) {
               return "format='binary'>\n" + base64(bytes(little, static_cast<uint32_t>(data.size())) + data) +
                      "\n</DataArray>";
             }) +
         "</VTKFile>";
}

// Raw and big-endian, or compressed in blocks of 32 bytes and in base 64.
std::string appended_vtp(bool compressed) {
  std::string appended;
  const auto append = [&](const std::string&, const std::string& data) {
    std::string rest = fmt::format("format='appended' offset='{}'/>", appended.size());
    std::string header = bytes(little, (data.size() + 31) / 32, 32L, data.size() % 32), blocks;
    for (std::size_t at = 0; at < data.size(); at += 32) {
      header += bytes(little, deflated(data.substr(at, 32)).size());
      blocks += deflated(data.substr(at, 32));
    }
    appended += compressed ? base64(header) + base64(blocks) : bytes(big, static_cast<uint32_t>(data.size())) + data;
    return rest;
  };
  const std::string xml = compressed ? vtp("header_type='UInt64' compressor='vtkZLibDataCompressor'", little, append)
                                     : vtp("byte_order='BigEndian'", big, append);
  return fmt::format("{}<AppendedData encoding='{}'>\n_{}\n</AppendedData></VTKFile>", xml,
                     compressed ? "base64" : "raw", appended);
}

}  // namespace

Scan pyramid() {
  return {{{-1.5, -2, 0.25}, {1200.25, -2, 0.25}, {1200.25, 3, 0.25}, {-1.5, 3, 0.25}, {0.75, 1, 7.125}},
          {{0, 3, 2}, {0, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}};
}

std::vector<File> files() {
  const std::string plain = point_rows("{} {} {}\n"), vtk_head = "# vtk DataFile Version 3.0\na title\nASCII\nDATASET ";
  return {
      {"text.ply", "text PLY",
       "ply\nformat ascii 1.0\ncomment end_header\n" + ply_points +
           "element face 5\nproperty list uchar int vertex_indices\nend_header\n" + plain + polygon_rows,
       true, false},
      {"grid.ply", "text PLY",
       "ply\nformat ascii 1.0\n" + ply_points +
           "element range_grid 6\nproperty list uchar int vertex_indices\nend_header\n" + plain +
           "1 0\n1 1\n0\n1 2\n1 3\n1 4\n",
       false, false},
      {"strips.ply", "binary PLY",
       "ply\nformat binary_little_endian 1.0\n" + ply_points +
           "element tristrips 1\nproperty list int int vertex_indices\nend_header\n" + float_rows(little) +
           bytes(little, 15, 3, 2, 0, 1, 4, -1, 1, 2, 4, 3, 0, 0, -1, 2, 2),
       true, true},
      {"big.ply", "binary PLY", big_endian_ply(), true, true},
      {"binary.stl", "binary STL", binary_stl(), true, true},
      {"text.stl", "text STL", text_stl(), true, false},
      {"mesh.obj", "OBJ",
       "mtllib a.mtl\n" + point_rows("v {} {} {} 1 0 0\nvt 0 0\n") +
           "vn 0 0 1\ng a\nf 1/1/1 4/1/1 \\\n3/1/1 2/1/1\nf -5 -4 -1 # a\nf 2//1 3//1 5//1\nf 3/1 4/1 5/1\nl 1 2\nf 4 "
           "1 5\n",
       true, false},
      {"plain.off", "OFF", "# a\nOFF5 5 0\n" + plain + polygon_rows, true, false},
      {"rich.off", "OFF", "STCN4OFF\n\n5 5 8 # a\n" + each_point([](double x, double y, double z) {
                            return fmt::format("{} {} {} 2 0 0 1 1 1 1 1 0 0\n", 2 * x, 2 * y, 2 * z);
                          }) + polygon_rows,
       true, false},
      {"binary.off", "binary OFF",
       "NOFF BINARY\n" + bytes(big, 5, 6, 0) + float_rows(big, bytes(big, 0.F, 0.F, 1.F)) +
           each_triangle([](int a, int b, int c) { return bytes(big, 3, a, b, c, 1, 0.5F); }),
       true, true},
      {"text.pcd", "text PCD", pcd("ascii", point_rows("0 0 {} {} {}\n")), false, false},
      {"binary.pcd", "binary PCD",
       pcd("binary", each_point([](float x, int y, double z) { return "aa" + bytes(little, x, y, z); })), false, true},
      {"compressed.pcd", "compressed PCD", compressed_pcd(), false, true},
      {"old.las", "LAS", las(false), false, true},
      {"new.las", "LAS", las(true), false, true},
      {"scan.e57", "E57", e57_scan(), false, true},
      {"mesh.3mf", "3MF", resealed(model_3mf("", pyramid_3mf(1), "<item objectid='1'/>"), ".3mf"), true, true},
      {"mesh.glb", "GLB", glb(gltf(""), gltf_buffer()), true, true},
      {"inline.gltf", "glTF", gltf(R"(,"uri":"data:application/octet-stream;base64,)" + base64(gltf_buffer()) + '"'),
       true, true},
      {"text.vtk", "text VTK",
       vtk_head + "POLYDATA\nPOINTS 5 float\n" + plain + "LINES 1 3\n2 0 2\nPOLYGONS 5 21\n" + polygon_rows +
           "POINT_DATA 5\n",
       true, false},
      {"grid.vtk", "text VTK",
       vtk_head + "UNSTRUCTURED_GRID\nPOINTS 5 double\n" + plain + "CELLS 5 21\n" + polygon_rows +
           "CELL_TYPES 5\n9 5 5 5 5\n",
       true, false},
      {"old.vtk", "binary VTK", binary_vtk(false), true, true, false},
      {"new.vtk", "binary VTK", binary_vtk(true), true, true, false},
      {"text.vtp", "VTP", text_vtp(), true, false},
      {"inline.vtp", "VTP", inline_vtp(), true, true},
      {"raw.vtp", "VTP", appended_vtp(false), true, true, false},
      {"zlib.vtp", "VTP", appended_vtp(true), true, true, false},
      {"probe.log", "log of points", "G90\n" + point_rows("N1 G1 X{} Y{} Z{} F9\n"), false, false},
      {"scan.ptx", "PTX", ptx(), false, false},
      {"scan.pts", "PTS", "5\n" + point_rows("{} {} {} -1035 97 59 38\n"), false, false},
      {"plain.xyz", "table of points", plain, false, false},
      {"sheet.csv", "table of points", "Scan 7\n\"Name\";Z (mm);x;Y\n" + point_rows("\"a;b\";{2};{0};{1}\n"), false,
       false},
  };
}

}  // namespace nurbify::samples
