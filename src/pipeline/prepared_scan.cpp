#include "pipeline/prepared_scan.h"

#include <algorithm>

#include "core/geometry.h"
#include "scan/check_scan.h"
#include "scan/motion.h"
#include "scan/piles.h"

namespace nurbify {

PreparedScan::PreparedScan(const Scan& given, const std::optional<Origin>& origin) : given_(given) {
  check_well_formed(given);
  piled_ = find_piled_points(given);
  if (!piled_.empty()) {
    changed_ = without_points(given, piled_);
    check_well_formed(*changed_);
    warning_ = "left out " + describe_piles(given, piled_);
  }
  for (const int point : piled_) {
    pile_of_.push_back(static_cast<int>(std::ranges::find(places_, given.points[point]) - places_.begin()));
    if (pile_of_.back() == places_.size()) places_.push_back(given.points[point]);
  }
  if (!origin) return;
  motion_ = RigidMotion::Identity();
  motion_->topRightCorner<3, 1>() -= origin->point ? *origin->point : Vec3(bounding_box(scan().points).center());
  changed_ = moved(scan(), *motion_);
  move_points(places_, *motion_);
}

FitOptions PreparedScan::options_for(FitOptions options) const {
  if (!motion_) return options;
  if (options.symmetry && options.symmetry->plane)
    options.symmetry->plane->offset += options.symmetry->plane->normal.dot(motion_->topRightCorner<3, 1>());
  move_points(options.corners, *motion_);
  for (Curve3& curve : options.boundary) move_points(curve.points, *motion_);
  return options;
}

}  // namespace nurbify
