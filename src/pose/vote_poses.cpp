// Point pair features (Drost, Ulrich, Navab and Ilic 2010). A pair of the scan's points looks up the model's pairs of
// the same length and angles. Each votes for the model's point that its first one is, and for a turn about its normal.
// Here the features do not depend on which way the normals point, and a vote also says whether they agree.
#include "pose/vote_poses.h"

#include <numeric>

#include "core/geometry.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr int slant_steps = 7, turn_steps = 32;  // to a right angle, and to a whole turn
constexpr int keys_per_length = slant_steps * slant_steps * 2 * slant_steps;

struct PointPair {
  int key = -1;  ///< none if it says nothing
  std::uint16_t first = 0;
  std::uint8_t azimuth = 0;  ///< of the second point round the first one's normal, in 256ths of a turn
  bool is_below = false;     ///< the first one's tangent plane
};

Eigen::Matrix3d frame_about(const Vec3& normal) {
  const Vec3 x = normal.unitOrthogonal();
  return (Eigen::Matrix3d() << x, normal.cross(x), normal).finished();
}

int slant_step(double sine) {
  return static_cast<int>(std::asin(std::min(0.9999F, static_cast<float>(sine))) * (2 * slant_steps / pi));
}

// With each of the others. Two points of one plane could lie anywhere on it.
std::vector<PointPair> pairs_from(const OrientedPoints& all, std::size_t first, double cell, int lengths) {
  const Eigen::Matrix3d frame = frame_about(all.normals[first]);
  std::vector<PointPair> pairs;
  for (std::size_t second = 0; second < all.size(); ++second) {
    const Vec3 step = all.points[second] - all.points[first];
    const double length = step.norm() / cell;
    if (length < 1 || length >= lengths) continue;
    const Vec3 way = frame.transpose() * step.normalized();
    const double rise = all.normals[second].dot(step.normalized());
    const double agreement = std::copysign(1, rise * way.z()) * all.normals[first].dot(all.normals[second]);
    const int own = slant_step(std::abs(way.z())), other = slant_step(std::abs(rise)),
              between = slant_step(std::abs(agreement));
    if (std::abs(way.z()) * length < 0.25 && between == slant_steps - 1) continue;
    const int angles = ((own * slant_steps + other) * slant_steps + between) * 2 +
                       (agreement < 0 && own > 0 && other > 0 && between > 0);
    pairs.push_back({static_cast<int>(length) * keys_per_length + angles, static_cast<std::uint16_t>(first),
                     static_cast<std::uint8_t>(std::lround(std::atan2(way.y(), way.x()) * 128 / pi)), way.z() < 0});
  }
  return pairs;
}

class PairTable {
 public:
  PairTable(const OrientedPoints& model, double cell, int lengths) : starts_(1UL * lengths * keys_per_length + 1) {
    std::vector<std::vector<PointPair>> by_point(model.size());
    parallel_for(
        model.size(), [&](std::size_t i) { by_point[i] = pairs_from(model, i, cell, lengths); }, 16);
    for (const std::vector<PointPair>& pairs : by_point)
      for (const PointPair& pair : pairs) ++starts_[pair.key];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    pairs_.resize(starts_.back());
    for (const std::vector<PointPair>& pairs : by_point)
      for (const PointPair& pair : pairs) pairs_[--starts_[pair.key]] = pair;
  }

  std::span<const PointPair> like(const PointPair& pair) const {
    return std::span(pairs_).subspan(starts_[pair.key], starts_[pair.key + 1] - starts_[pair.key]);
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<PointPair> pairs_;
};

// By the model's point, by whether the normals are opposed, and by the turn.
std::vector<int> count_votes(const std::vector<PointPair>& pairs, const PairTable& table, std::size_t model_points) {
  constexpr std::size_t most_per_pair = 400;  // so that a common kind of pair costs little, and counts for little
  std::vector<int> votes(model_points * 2 * turn_steps);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const std::span<const PointPair> matches = table.like(pairs[i]);
    const std::size_t stride = 1 + matches.size() / most_per_pair;
    for (std::size_t k = i % stride; k < matches.size(); k += stride) {
      const bool is_opposed = matches[k].is_below != pairs[i].is_below;
      const auto turn = static_cast<std::uint8_t>(pairs[i].azimuth + (is_opposed ? 1 : -1) * matches[k].azimuth);
      ++votes[(2 * matches[k].first + is_opposed) * turn_steps + turn * turn_steps / 256];
    }
  }
  return votes;
}

}  // namespace

std::vector<Pose> vote_poses(const OrientedPoints& scan, const OrientedPoints& model, double cell,
                             std::size_t references) {
  constexpr std::size_t poses_each = 3;
  const int lengths = 1 + static_cast<int>(bounding_box(model.points).diagonal().norm() / cell);
  const PairTable table(model, cell, lengths);
  std::vector<Pose> poses(std::min(references, scan.size()) * poses_each);
  const auto vote_from = [&](std::size_t reference) {
    std::vector<int> votes = count_votes(pairs_from(scan, reference, cell, lengths), table, model.size());
    for (Pose& pose : std::span(poses).subspan(reference * poses_each, poses_each)) {
      const auto peak = std::ranges::max_element(votes) - votes.begin();
      const auto point = peak / turn_steps / 2;
      const double side = peak / turn_steps % 2 == 0 ? 1 : -1;
      const double turn = 2 * pi * (static_cast<double>(peak % turn_steps) + 0.5) / turn_steps;
      pose = Pose(frame_about(model.normals[point]) * Vec3(1, side, side).asDiagonal() *
                  Eigen::AngleAxisd(-turn, Vec3::UnitZ()).toRotationMatrix() *
                  frame_about(scan.normals[reference]).transpose());
      pose.translation() = model.points[point] - pose.linear() * scan.points[reference];
      std::fill_n(votes.begin() + point * 2 * turn_steps, 2 * turn_steps, 0);
    }
  };
  parallel_for(poses.size() / poses_each, vote_from, 1);
  return poses;
}

}  // namespace nurbify
