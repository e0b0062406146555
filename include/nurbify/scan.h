// Scans: point clouds and triangle meshes, and their files.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

using Triangle = std::array<int, 3>;

/// A mesh, or a bare cloud if it has no triangles.
struct Scan {
  std::vector<Vec3> points;
  std::vector<Triangle> triangles;  ///< indices into `points`
  std::vector<Vec3> normals;        ///< empty, or one for each point of a cloud whose file gave them
};

enum class Unit { millimetre, centimetre, metre, inch };

struct ScanFile {
  Scan scan;
  std::string format;  ///< as found from the content, such as "binary PLY"
  std::vector<std::string> warnings;
  std::optional<Unit> unit;          ///< of the points, if the file or ReadOptions::unit states one
  std::vector<std::string> reading;  ///< how the file was understood where that is not plain, such as its columns
};

struct ReadOptions {
  std::optional<std::array<int, 3>> columns;  ///< of a table's x, y and z, counted from 1
  /// Takes a table for a matrix of heights, with this spacing along a row (x) and from row to row (y).
  std::optional<std::array<double, 2>> grid;
  std::optional<Unit> unit;  ///< what the file's numbers mean, whatever it says
};

/// Throws InputError for options that are out of range or contradict each other, as read_scan() would.
void check_options(const ReadOptions& options);

/// Reads a scan. Points are finite and keep the file's order; a mesh's unused vertices, and piles of identical
/// points away from the rest, are dropped with a warning. Throws InputError, naming the file and the cause.
ScanFile read_scan(const std::filesystem::path& path);
ScanFile read_scan(const std::filesystem::path& path, const ReadOptions& options);

/// Throws InputError unless the extension names a format that write_scan() knows and the file can be written.
void check_scan_path(const std::filesystem::path& path);

/// Writes a scan in the format that the extension names. An existing file is replaced only by a complete one.
/// Throws InputError.
void write_scan(const Scan& scan, const std::filesystem::path& path);

/// The length of the diagonal of the axis-aligned bounding box; 0 for no points.
double diagonal(const Scan& scan);

}  // namespace nurbify
