// Leica's PTX: one or more scans, each a grid of points in the scanner's frame under a ten-line header. The header's
// last four lines are the matrix that takes row vectors to the common frame. A ray with no return is written 0 0 0.
#include <Eigen/Geometry>

#include "io/bytes/rows.h"
#include "io/formats.h"

namespace nurbify {
namespace {

Eigen::Affine3d take_pose(std::string_view& text) {
  take_rows(text, 4);  // the scanner's position and axes, which the matrix repeats
  Eigen::Affine3d pose = Eigen::Affine3d::Identity();
  for (int i = 0; i < 4; ++i) {
    std::string_view row = take_row(text);
    pose.affine().col(i) = take_vector(row);
  }
  return pose;
}

}  // namespace

bool is_ptx(std::string_view text) {
  text = text.substr(0, 4096);
  for (const std::size_t words : {1, 1, 3, 3, 3, 3, 4, 4, 4, 4})
    if (split_words(take_row(text)).size() != words) return false;
  return true;
}

RawScan read_ptx(std::string_view text) {
  const std::string_view file = text;
  RawScan scan;
  scan.format = "PTX";
  for (std::string_view row; !(row = take_row(text)).empty();) {
    const std::int64_t columns = take_count(row), rows = take_count(row = take_row(text));
    for (const std::int64_t count : {columns, rows}) check_point_count(count);
    check_point_count(std::ssize(scan.points) + columns * rows);
    const Eigen::Affine3d pose = take_pose(text);
    const RawScan grid = read_point_rows(take_rows(text, columns * rows), {{0, 1, 2}}, file);
    scan.expect_rows(std::ssize(grid.points), columns * rows, "points");
    for (const Vec3& point : grid.points)
      if (point != Vec3::Zero()) scan.points.push_back(pose * point);
  }
  return scan;
}

}  // namespace nurbify
