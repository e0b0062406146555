#include "io/raw_scan.h"

#include <algorithm>
#include <limits>

#include "core/geometry.h"
#include "core/words.h"
#include "scan/piles.h"

namespace nurbify {
namespace {

// Scanners mark a missing return with the largest float, as well as with NaN.
constexpr double largest_coordinate = 1e30;
// Ear clipping is cubic at worst, so larger polygons stay fans.
constexpr int largest_clipped_polygon = 256;

bool is_finite(const Vec3& point) { return (point.array().abs() < largest_coordinate).all(); }

// A fan overlaps itself on a concave polygon. Such a one is cut up again, by clipping ears.
void retriangulate_if_concave(const std::vector<Vec3>& points, std::span<Triangle> fan) {
  const auto turn = [&](int a, int b, int c) -> Vec3 { return (points[b] - points[a]).cross(points[c] - points[a]); };
  Vec3 normal = Vec3::Zero();
  for (const auto& [a, b, c] : fan) normal += turn(a, b, c);
  const auto leftness = [&](int a, int b, int c) { return turn(a, b, c).dot(normal); };
  if (std::ranges::all_of(fan, [&](const Triangle& t) { return leftness(t[0], t[1], t[2]) > 0; })) return;

  std::vector<int> ring{fan[0][0], fan[0][1]};
  for (const Triangle& triangle : fan) ring.push_back(triangle[2]);
  for (Triangle& triangle : fan) {
    const int size = static_cast<int>(ring.size());
    const auto ear_at = [&](int i) { return Triangle{ring[(i + size - 1) % size], ring[i], ring[(i + 1) % size]}; };
    const auto is_clear = [&](const Triangle& t) {
      return leftness(t[0], t[1], t[2]) > 0 && std::ranges::none_of(ring, [&](int p) {
               return p != t[0] && p != t[1] && p != t[2] && leftness(t[0], t[1], p) >= 0 &&
                      leftness(t[1], t[2], p) >= 0 && leftness(t[2], t[0], p) >= 0;
             });
    };
    int tip = 0;
    while (tip + 1 < size && !is_clear(ear_at(tip))) ++tip;
    triangle = ear_at(tip);
    ring.erase(ring.begin() + tip);
  }
}

template <class Keep>
std::size_t keep_points(Scan& scan, const Keep& keep) {
  std::vector<int> new_index(scan.triangles.empty() ? 0 : scan.points.size());
  int kept = 0;
  for (int i = 0; i < scan.points.size(); ++i) {
    if (!keep(i)) continue;
    if (!new_index.empty()) new_index[i] = kept;
    if (!scan.normals.empty()) scan.normals[kept] = scan.normals[i];
    scan.points[kept++] = scan.points[i];
  }
  for (Triangle& triangle : scan.triangles)
    for (int& corner : triangle) corner = new_index[corner];
  const std::size_t dropped = scan.points.size() - kept;
  scan.points.resize(kept);
  if (!scan.normals.empty()) scan.normals.resize(kept);
  return dropped;
}

void warn_of(RawScan& raw, std::size_t count, std::string_view one, std::string_view many) {
  if (count > 0) raw.warnings.push_back("skipped " + counted(count, one, many));
}

void drop_points_not_finite(RawScan& raw) {
  if (std::ranges::all_of(raw.points, is_finite)) return;
  const auto finite = [&](int i) { return is_finite(raw.points[i]); };
  std::erase_if(raw.triangles, [&](const Triangle& triangle) { return !std::ranges::all_of(triangle, finite); });
  warn_of(raw, keep_points(raw, finite), "point that is not finite", "points that are not finite");
  if (raw.points.empty()) throw FormatError("none of its points has three finite coordinates");
}

void drop_piles(RawScan& raw) {
  const std::vector<int> piled = find_piled_points(raw);
  if (piled.empty()) return;
  raw.warnings.push_back("skipped " + describe_piles(raw, piled));
  static_cast<Scan&>(raw) = without_points(raw, piled);
}

void drop_unused_vertices(RawScan& raw) {
  const std::size_t collapsed =
      std::erase_if(raw.triangles, [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
  warn_of(raw, collapsed, "triangle with a repeated corner", "triangles with a repeated corner");
  if (raw.triangles.empty()) return;
  std::vector<char> used(raw.points.size());
  for (const Triangle& triangle : raw.triangles)
    for (const int corner : triangle) used[corner] = true;
  warn_of(raw, keep_points(raw, [&](int i) { return used[i]; }), "vertex that no face uses",
          "vertices that no face uses");
}

// Normals become unit vectors, or zero where the file has none. A file of mostly such gaps has no normals.
void tidy_normals(std::vector<Vec3>& normals) {
  std::size_t missing = 0;
  for (Vec3& normal : normals) {
    const bool usable = is_finite(normal) && normal.squaredNorm() > 0;
    normal = usable ? normal.normalized() : Vec3::Zero();
    missing += !usable;
  }
  if (2 * missing > normals.size()) normals = std::vector<Vec3>();
}

}  // namespace

void check_point_count(std::int64_t count) {
  if (count > max_points) throw FormatError("it has {} points, beyond the limit of {}", count, max_points);
}

void check_triangle_count(std::int64_t count) {
  if (count > max_triangles) throw FormatError("it has {} faces, beyond the limit of {}", count, max_triangles);
}

void check_indices(const RawScan& raw) {
  for (const Triangle& triangle : raw.triangles)
    for (const int corner : triangle)
      if (corner < 0 || corner >= raw.points.size())
        throw FormatError("a face uses vertex {}, but the file has {} vertices", std::int64_t{corner} + raw.first_index,
                          raw.points.size());
}

void RawScan::add_face(std::span<const std::int64_t> corners) {
  for (const std::int64_t corner : corners)
    if (corner < std::numeric_limits<int>::min() || corner > std::numeric_limits<int>::max())
      throw FormatError("a face uses a vertex that the file does not have");
  check_triangle_count(std::ssize(triangles) + std::ssize(corners) - 2);
  if (corners.size() > 3) polygons.push_back({static_cast<int>(triangles.size()), static_cast<int>(corners.size())});
  for (std::size_t i = 2; i < corners.size(); ++i)
    triangles.push_back({static_cast<int>(corners[0]), static_cast<int>(corners[i - 1]), static_cast<int>(corners[i])});
}

void RawScan::add_strips(std::span<const std::int64_t> indices) {
  for (std::size_t i = 0, start = 0; i < indices.size(); ++i) {
    if (indices[i] == -1) start = i + 1;
    if (i < start + 2) continue;
    std::array corners{indices[i - 2], indices[i - 1], indices[i]};
    if ((i - start) % 2 == 1) std::swap(corners[0], corners[1]);
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]) add_face(corners);
  }
}

void RawScan::append(const RawScan& part) {
  for (const auto& [first_triangle, corners] : part.polygons)
    polygons.push_back({first_triangle + static_cast<int>(triangles.size()), corners});
  points.insert(points.end(), part.points.begin(), part.points.end());
  normals.insert(normals.end(), part.normals.begin(), part.normals.end());
  triangles.insert(triangles.end(), part.triangles.begin(), part.triangles.end());
}

void RawScan::expect_rows(std::int64_t found, std::int64_t declared, std::string_view what) {
  if (found < declared) warnings.push_back(fmt::format("the file declares {} {} but holds {}", declared, what, found));
}

ScanFile finish_scan(RawScan raw) {
  if (raw.points.empty()) throw FormatError("it holds no points");
  check_point_count(std::ssize(raw.points));
  check_indices(raw);
  if (!raw.triangles.empty() || raw.normals.size() != raw.points.size()) raw.normals = std::vector<Vec3>();
  for (const auto& [first_triangle, corners] : raw.polygons)
    if (corners <= largest_clipped_polygon)
      retriangulate_if_concave(raw.points, std::span(raw.triangles).subspan(first_triangle, corners - 2));
  drop_points_not_finite(raw);
  drop_piles(raw);
  drop_unused_vertices(raw);
  tidy_normals(raw.normals);
  return {{std::move(raw.points), std::move(raw.triangles), std::move(raw.normals)},
          std::move(raw.format),
          std::move(raw.warnings),
          raw.unit,
          std::move(raw.reading)};
}

}  // namespace nurbify
