// Writing a result to a file: any text, and the scan in the colours of its deviation.
#include <fmt/format.h>

#include "core/output_file.h"
#include "nurbify/report.h"
#include "report/signed_deviation.h"

namespace nurbify {
namespace {

template <class T>
void write_bytes(OutputFile& file, const T& value) {
  file.write({reinterpret_cast<const char*>(&value), sizeof value});
}

}  // namespace

void check_output_path(const std::filesystem::path& path) { check_writable(path); }

void write_text(std::string_view text, const std::filesystem::path& path) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

void write_coloured_scan(const Scan& scan, const CompareResult& result, const std::filesystem::path& path) {
  if (lowercase_extension(path) != ".ply")
    throw InputError(fmt::format("cannot write {}: a coloured scan's name must end in .ply", path.string()));
  if (scan.points.size() != result.signed_distances.size()) throw InputError("the result is that of another scan");
  OutputFile file(path);
  file.write(
      fmt::format("ply\nformat binary_little_endian 1.0\ncomment tolerance {}\nelement vertex {}\n"
                  "property double x\nproperty double y\nproperty double z\n"
                  "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float deviation\n",
                  result.tolerance, scan.points.size()));
  if (!scan.triangles.empty())
    file.write(fmt::format("element face {}\nproperty list uchar int vertex_indices\n", scan.triangles.size()));
  file.write("end_header\n");
  for (std::size_t i = 0; i < scan.points.size(); ++i) {
    write_bytes(file, scan.points[i]);
    write_bytes(file, deviation_colour(result.signed_distances[i] / result.tolerance));
    write_bytes(file, static_cast<float>(result.signed_distances[i]));
  }
  for (const Triangle& triangle : scan.triangles) {
    file.write("\3");
    write_bytes(file, triangle);
  }
  file.commit();
}

}  // namespace nurbify
