// Writers of scans. Text holds the shortest digits that read back exactly, and PLY holds doubles.
#include "io/write_scan.h"

#include <fmt/compile.h>

#include <bit>
#include <cstdint>
#include <limits>

#include "core/parallel.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

static_assert(std::endian::native == std::endian::little, "binary files are written as they lie in memory");

template <class T>
void append_bytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

void append_vector(std::string& out, std::string_view before, const Vec3& v, char delimiter = ' ') {
  fmt::format_to(std::back_inserter(out), FMT_COMPILE("{}{}{}{}{}{}"), before, v.x(), delimiter, v.y(), delimiter,
                 v.z());
}

// Calls append(text, i) for each row, in parallel, and writes the rows in order.
template <class Append>
void write_rows(OutputFile& file, std::size_t count, const Append& append) {
  constexpr std::size_t block = 1 << 13, batch = 32 * block;
  for (std::size_t first = 0; first < count; first += batch) {
    std::vector<std::string> texts(batch / block);
    parallel_blocks(std::min(batch, count - first), block, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) append(texts[begin / block], first + i);
    });
    for (const std::string& text : texts) file.write(text);
  }
}

void write_point_rows(const Scan& scan, OutputFile& file, std::string_view before_point, std::string_view before_normal,
                      char delimiter = ' ') {
  write_rows(file, scan.points.size(), [&](std::string& out, std::size_t i) {
    append_vector(out, before_point, scan.points[i], delimiter);
    if (!scan.normals.empty()) append_vector(out, before_normal, scan.normals[i], delimiter);
    out += '\n';
  });
}

void write_face_rows(const Scan& scan, OutputFile& file, char keyword, int first_index) {
  write_rows(file, scan.triangles.size(), [&](std::string& out, std::size_t i) {
    const auto [a, b, c] = scan.triangles[i];
    fmt::format_to(std::back_inserter(out), FMT_COMPILE("{} {} {} {}\n"), keyword, a + first_index, b + first_index,
                   c + first_index);
  });
}

void write_ply(const Scan& scan, OutputFile& file) {
  file.write(fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", scan.points.size()));
  file.write("property double x\nproperty double y\nproperty double z\n");
  if (!scan.normals.empty()) file.write("property double nx\nproperty double ny\nproperty double nz\n");
  if (!scan.triangles.empty())
    file.write(fmt::format("element face {}\nproperty list uchar int vertex_indices\n", scan.triangles.size()));
  file.write("end_header\n");
  write_rows(file, scan.points.size(), [&](std::string& out, std::size_t i) {
    append_bytes(out, scan.points[i]);
    if (!scan.normals.empty()) append_bytes(out, scan.normals[i]);
  });
  write_rows(file, scan.triangles.size(), [&](std::string& out, std::size_t i) {
    out += '\3';
    append_bytes(out, scan.triangles[i]);
  });
}

void write_text_stl(const Scan& scan, OutputFile& file) {
  file.write("solid nurbify\n");
  write_rows(file, scan.triangles.size(), [&](std::string& out, std::size_t i) {
    append_vector(out, "facet normal ", area_vector(scan, scan.triangles[i]).normalized());
    out += "\n outer loop";
    for (const int corner : scan.triangles[i]) append_vector(out, "\n  vertex ", scan.points[corner]);
    out += "\n endloop\nendfacet\n";
  });
  file.write("endsolid nurbify\n");
}

void write_stl(const Scan& scan, OutputFile& file) {
  if (scan.triangles.empty())
    throw InputError(fmt::format("cannot write {}: STL holds only meshes, so give a cloud the extension .ply or .xyz",
                                 file.path().string()));
  // Binary STL holds floats, which would ruin a part that lies far from the origin.
  constexpr double largest_rounding = 1e-5;
  const Box3 box = bounding_box(scan.points);
  if (box.center().norm() * std::numeric_limits<float>::epsilon() > largest_rounding * box.diagonal().norm())
    return write_text_stl(scan, file);

  std::string header = fmt::format("{:80}", "binary STL from nurbify");
  append_bytes(header, static_cast<std::uint32_t>(scan.triangles.size()));
  file.write(header);
  write_rows(file, scan.triangles.size(), [&](std::string& out, std::size_t i) {
    append_bytes(out, area_vector(scan, scan.triangles[i]).normalized().cast<float>().eval());
    for (const int corner : scan.triangles[i]) append_bytes(out, scan.points[corner].cast<float>().eval());
    append_bytes(out, std::uint16_t{0});
  });
}

void write_obj(const Scan& scan, OutputFile& file) {
  write_point_rows(scan, file, "v ", "\nvn ");
  write_face_rows(scan, file, 'f', 1);
}

void write_off(const Scan& scan, OutputFile& file) {
  file.write(
      fmt::format("{}OFF\n{} {} 0\n", scan.normals.empty() ? "" : "N", scan.points.size(), scan.triangles.size()));
  write_point_rows(scan, file, "", " ");
  write_face_rows(scan, file, '3', 0);
}

void write_xyz(const Scan& scan, OutputFile& file) { write_point_rows(scan, file, "", " "); }

void write_csv(const Scan& scan, OutputFile& file) {
  file.write(scan.normals.empty() ? "x,y,z\n" : "x,y,z,nx,ny,nz\n");
  write_point_rows(scan, file, "", ",", ',');
}

using Writer = void (*)(const Scan&, OutputFile&);

Writer writer_for(const std::filesystem::path& path) {
  constexpr std::pair<std::string_view, Writer> writers[] = {
      {".ply", write_ply}, {".stl", write_stl}, {".obj", write_obj}, {".off", write_off},
      {".xyz", write_xyz}, {".asc", write_xyz}, {".txt", write_xyz}, {".csv", write_csv}};
  for (const auto& [extension, writer] : writers)
    if (extension == lowercase_extension(path)) return writer;
  throw InputError(fmt::format(
      "cannot write {}: a scan's name must end in .ply, .stl, .obj, .off, .xyz, .asc, .txt or .csv", path.string()));
}

}  // namespace

void check_scan_path(const std::filesystem::path& path) {
  writer_for(path);
  check_writable(path);
}

void write_scan(const Scan& scan, OutputFile& file) {
  const auto exists = [&](int corner) { return corner >= 0 && corner < scan.points.size(); };
  if ((!scan.normals.empty() && scan.normals.size() != scan.points.size()) ||
      !std::ranges::all_of(scan.triangles,
                           [&](const Triangle& triangle) { return std::ranges::all_of(triangle, exists); }))
    throw InputError(
        fmt::format("cannot write {}: the scan's triangles or normals do not match its points", file.path().string()));
  writer_for(file.path())(scan, file);
}

void write_scan(const Scan& scan, const std::filesystem::path& path) {
  check_scan_path(path);
  OutputFile file(path);
  write_scan(scan, file);
  file.commit();
}

}  // namespace nurbify
