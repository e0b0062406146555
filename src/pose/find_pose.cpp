// Votes give hundreds of rough poses, which a few points sift. The model's near symmetries then give the rivals of the
// best, and many points decide among those.
#include "pose/find_pose.h"

#include <numeric>

#include "core/parallel.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "pose/vote_poses.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr std::size_t voting_points = 100, sifting_points = 200, deciding_points = 6000, most_finalists = 16;
constexpr double model_cells = 900;

struct RankedPose {
  Pose pose;
  double cost = 0;
};

class PoseSearch {
 public:
  PoseSearch(const OrientedPoints& scan, const SampledModel& model)
      : scan_(in_order_of_variety(scan)),
        model_(model),
        size_(std::min(model.diagonal(), bounding_box(scan.points).diagonal().norm())),
        cell_(std::max(std::sqrt(model.area() / model_cells), model.diagonal() / 80)) {}

  // The scan may be in place already, or be too flat to vote.
  std::vector<Pose> guesses() const {
    std::vector<Pose> poses{Pose::Identity()};
    const PrincipalAxes from = principal_axes(scan_.points), to = principal_axes(model_.samples().points);
    const double hand = from.axes.determinant() * to.axes.determinant();
    for (const Vec3& signs : {Vec3(1, 1, 1), Vec3(1, -1, -1), Vec3(-1, 1, -1), Vec3(-1, -1, 1)}) {
      Pose& pose = poses.emplace_back(Eigen::Matrix3d(hand * to.axes * signs.asDiagonal() * from.axes.transpose()));
      pose.translation() = to.centre - pose.linear() * from.centre;
    }
    const std::vector<Pose> voted = vote_poses(in_order_of_variety(thinned_to_grid(scan_, cell_)),
                                               thinned_to_grid(model_.samples(), cell_), cell_, voting_points);
    poses.insert(poses.end(), voted.begin(), voted.end());
    return poses;
  }

  // The best of them that differ, settled with a few points.
  std::vector<RankedPose> sift(const std::vector<Pose>& poses) const {
    const std::array reaches{3 * cell_, 2 * cell_, 1.5 * cell_, cell_, cell_ / 2, cell_ / 3};
    std::vector<RankedPose> ranked(poses.size());
    const auto rank = [&](std::size_t i) {
      ranked[i].pose = model_.settle(poses[i], scan_, sifting_points, reaches);
      ranked[i].cost = cost_of(ranked[i].pose, 2 * sifting_points, cell_ / 3);
    };
    parallel_for(poses.size(), rank, 4);
    return best_distinct(std::move(ranked));
  }

  // The pose turned about each principal axis of the model, and turned over, wherever that fits better than nearby.
  std::vector<Pose> symmetric_images(const Pose& pose) const {
    constexpr int steps = 90;
    const PrincipalAxes axes = principal_axes(model_.samples().points);
    std::vector<RankedPose> images(6UL * steps);
    const auto rank = [&](std::size_t i) {
      const auto axis = static_cast<int>(i / steps / 2);
      images[i].pose = Eigen::Translation3d(axes.centre) *
                       Eigen::AngleAxisd(2 * pi * static_cast<double>(i % steps) / steps, axes.axes.col(axis)) *
                       Eigen::AngleAxisd(i / steps % 2 == 0 ? 0 : pi, axes.axes.col((axis + 1) % 3)) *
                       Eigen::Translation3d(-axes.centre) * pose;
      images[i].cost = cost_of(images[i].pose, sifting_points, cell_);
    };
    parallel_for(images.size(), rank, 8);
    std::vector<Pose> poses;
    for (std::size_t i = 0; i < images.size(); ++i) {
      const auto cost_after = [&](std::size_t k) { return images[i - i % steps + (i + k) % steps].cost; };
      if (images[i].cost <= std::min({cost_after(1), cost_after(steps - 1), (1 + images[0].cost) / 2}))
        poses.push_back(images[i].pose);
    }
    return poses;
  }

  // Those that are plainly worse than the first are not worth the many points.
  FoundPose decide(std::vector<RankedPose> finalists) const {
    const double worst = (1 + 2 * finalists[0].cost) / 3;
    std::erase_if(finalists, [&](const RankedPose& finalist) { return finalist.cost > worst + 1e-9; });
    const std::array reaches{cell_ / 2, cell_ / 3, cell_ / 5, cell_ / 8};
    const auto settle = [&](std::size_t i) {
      finalists[i].pose = model_.settle(finalists[i].pose, scan_, deciding_points / 4, reaches);
    };
    parallel_for(finalists.size(), settle, 1);
    const double reach = telling_distance(finalists[0].pose);
    std::vector<std::vector<double>> costs(finalists.size());
    const auto measure = [&](std::size_t i) {
      costs[i] = costs_of(finalists[i].pose, deciding_points, reach);
      finalists[i].cost = mean_of(costs[i]);
    };
    parallel_for(finalists.size(), measure, 1);
    const auto best = std::ranges::min_element(finalists, {}, &RankedPose::cost) - finalists.begin();
    std::vector<Pose> equals;
    for (std::size_t i = 0; i < finalists.size(); ++i)
      if (!is_surely_worse(costs[i], costs[best])) equals.push_back(finalists[i].pose);
    FoundPose found{*std::ranges::max_element(equals, {}, [](const Pose& pose) { return pose.linear().trace(); })};
    const auto rival = std::ranges::find_if(equals, [&](const Pose& pose) { return differ(pose, found.pose); });
    if (rival != equals.end()) found.rival = *rival;
    found.matched_share = 1 - cost_of(found.pose, deciding_points, size_ / 100);
    return found;
  }

  std::vector<RankedPose> best_distinct(std::vector<RankedPose> ranked) const {
    sort_by(ranked, &RankedPose::cost);
    std::vector<RankedPose> kept;
    for (const RankedPose& next : ranked)
      if (kept.size() < most_finalists &&
          std::ranges::all_of(kept, [&](const RankedPose& other) { return differ(next.pose, other.pose); }))
        kept.push_back(next);
    return kept;
  }

  // A small feature alone may tell the images apart, so all the deciding points rank them.
  void rank_closely(std::vector<RankedPose>& poses) const {
    parallel_for(
        poses.size(), [&](std::size_t i) { poses[i].cost = cost_of(poses[i].pose, deciding_points / 2, cell_ / 4); },
        1);
  }

  RankedPose settled_image(const Pose& pose) const {
    return {model_.settle(pose, scan_, 2 * sifting_points, std::array{cell_, cell_ / 2, cell_ / 3, cell_ / 4})};
  }

 private:
  static double mean_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  }

  // A paired test, at three standard errors.
  static bool is_surely_worse(const std::vector<double>& costs, const std::vector<double>& best) {
    double sum = 0, squares = 1;
    for (std::size_t i = 0; i < costs.size(); ++i) {
      sum += costs[i] - best[i];
      squares += square(costs[i] - best[i]);
    }
    return sum > 3 * std::sqrt(squares);
  }

  // From 0 on the model to 1 at the reach.
  std::vector<double> costs_of(const Pose& pose, std::size_t count, double reach) const {
    std::vector<double> costs = model_.distances(pose, scan_, count, reach);
    for (double& cost : costs) cost = square(cost / reach);
    return costs;
  }

  double cost_of(const Pose& pose, std::size_t count, double reach) const {
    return mean_of(costs_of(pose, count, reach));
  }

  // Beyond this, a point is not where the model is.
  double telling_distance(const Pose& pose) const {
    std::vector<double> near = model_.distances(pose, scan_, deciding_points, cell_ / 3);
    std::erase(near, cell_ / 3);
    return std::max(6 * median(std::move(near)), 2e-3 * size_);
  }

  bool differ(const Pose& a, const Pose& b) const {
    const Pose between = a * b.inverse();
    const std::vector<Vec3>& points = model_.samples().points;
    for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 16)
      if ((between * points[i] - points[i]).norm() > cell_) return true;
    return false;
  }

  OrientedPoints scan_;
  const SampledModel& model_;
  double size_, cell_;
};

}  // namespace

FoundPose find_pose(const OrientedPoints& scan, const SampledModel& model, const Progress& progress) {
  progress.report("seeking the scan's pose");
  const PoseSearch search(scan, model);
  const std::vector<Pose> guesses = search.guesses();
  progress.report("seeking the scan's pose");
  std::vector<RankedPose> poses = search.sift(guesses);
  const std::vector<Pose> images = search.symmetric_images(poses[0].pose);
  const std::size_t first = poses.size();
  poses.resize(first + images.size());
  parallel_for(
      images.size(), [&](std::size_t i) { poses[first + i] = search.settled_image(images[i]); }, 1);
  progress.report("seeking the scan's pose");
  search.rank_closely(poses);
  return search.decide(search.best_distinct(std::move(poses)));
}

}  // namespace nurbify
