// Registration of the scan with its own mirror image, by iterated closest points with the plane as the only unknown. It
// starts from the principal axes, which are right if the scan is whole and evenly sampled, and from directions all over
// the sphere, for when it is not. A few points rank those starts, and more refine the best.
#include "symmetry/find_plane.h"

#include "core/dense.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "fit/mirror/face_mirror.h"
#include "mesh/mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr int directions_tried = 60, starts_refined = 6, sheet_neighbours = 12;
constexpr std::size_t coarse_discs = 5000, coarse_probes = 200, fine_discs = 40000, fine_probes = 2500;
constexpr double least_overlap = 0.5, vouched_share = 0.95, share_with_features = 0.98;

// Large triangles say as much as many small ones.
std::vector<Vec3> spread_points(const Scan& scan, std::size_t wanted, unsigned seed) {
  if (scan.triangles.empty()) return pick(scan.points, random_subset(scan.points.size(), wanted, seed));
  const double density = static_cast<double>(wanted) / surface_area(scan);
  std::vector<Vec3> points;
  double owed = 0.5;
  for (const auto& [a, b, c] : scan.triangles) {
    for (owed += density * area_vector(scan, {a, b, c}).norm(); owed >= 1; --owed) {
      const double reach = std::sqrt(random_unit(2 * points.size(), seed)),
                   share = random_unit(2 * points.size() + 1, seed);
      points.emplace_back((1 - reach) * scan.points[a] +
                          reach * ((1 - share) * scan.points[b] + share * scan.points[c]));
    }
  }
  return points;
}

// The scan as small discs, onto which mirrored points are laid.
class Registration {
 public:
  Registration(const Scan& scan, std::size_t discs, std::size_t probes, unsigned seed)
      : points_(spread_points(scan, discs, seed)), index_(points_), normals_(points_.size()), radii_(points_.size()) {
    parallel_for(points_.size(), [&](std::size_t i) {
      thread_local std::vector<Neighbour> found;
      index_.nearest(points_[i], sheet_neighbours, found);
      normals_[i] = principal_axes(points_, found).normal();
      radii_[i] = std::sqrt(found.back().squared_distance);
    });
    probes_ = pick(points_, random_subset(points_.size(), probes, seed));
  }

  const std::vector<Vec3>& points() const { return points_; }

  // Gauss-Newton steps, with Cauchy's weights at the scale of the median mismatch.
  MirrorPlane improved(MirrorPlane plane, int steps) const {
    for (int step = 0; step < steps; ++step) {
      const std::vector<Match> matches = matches_in(plane);
      const double scale = 2 * median(mismatches_of(matches)) + 1e-12;
      const Vec3 first = plane.normal.unitOrthogonal(), second = plane.normal.cross(first);
      Eigen::Matrix3d matrix = 1e-9 * Eigen::Matrix3d::Identity();
      Vec3 pull = Vec3::Zero();
      for (std::size_t i = 0; i < probes_.size(); ++i) {
        const auto& [normal, height, is_in_gap] = matches[i];
        if (is_in_gap) continue;
        const double along = normal.dot(plane.normal), weight = 1 / (1 + square(height / scale));
        const Vec3 by_normal = -2 * (along * probes_[i] + height_over(plane, probes_[i]) * normal);
        const Vec3 slope(by_normal.dot(first), by_normal.dot(second), 2 * along);
        matrix += weight * slope * slope.transpose();
        pull -= weight * height * slope;
      }
      const Vec3 change = solve_positive(matrix, pull), normal = plane.normal + change[0] * first + change[1] * second;
      plane = {normal.normalized(), (plane.offset + change[2]) / normal.norm()};
      if (change.norm() < 1e-7) break;
    }
    return plane;
  }

  double mismatch_in(const MirrorPlane& plane, double share) const {
    return quantile(mismatches_of(matches_in(plane)), share);
  }

  struct Verdict {
    double mismatch = HUGE_VAL;  // that nearly all images keep within, if enough of them meet the scan at all
    double overlap = 0;          // the share that do
  };

  Verdict judge(const MirrorPlane& plane, double tolerance, double share) const {
    std::vector<double> mismatches = mismatches_of(matches_in(plane)), heights;
    for (const Vec3& probe : probes_) heights.push_back(std::abs(height_over(plane, probe)));
    const double overlap = static_cast<double>(mismatches.size()) / static_cast<double>(probes_.size());
    const double mismatch = quantile(std::move(mismatches), share);
    if (overlap < least_overlap || quantile(std::move(heights), share) < 2 * std::max(tolerance, mismatch)) return {};
    return {mismatch, overlap};
  }

 private:
  struct Match {
    Vec3 normal;
    double height;   // of the image over the nearest disc
    bool is_in_gap;  // it lies beside that disc, where the scan has nothing to say
  };

  std::vector<Match> matches_in(const MirrorPlane& plane) const {
    std::vector<Match> matches;
    matches.reserve(probes_.size());
    for (const Vec3& probe : probes_) {
      const Vec3 image = reflected(plane, probe);
      const auto [disc, squared_distance] = index_.nearest(image);
      const double height = normals_[disc].dot(image - points_[disc]);
      matches.push_back({normals_[disc], height, squared_distance > 2 * square(height) + square(radii_[disc])});
    }
    return matches;
  }

  static std::vector<double> mismatches_of(const std::vector<Match>& matches) {
    std::vector<double> mismatches;
    for (const Match& match : matches)
      if (!match.is_in_gap) mismatches.push_back(std::abs(match.height));
    return mismatches;
  }

  std::vector<Vec3> points_;
  PointIndex index_;
  std::vector<Vec3> normals_;
  std::vector<double> radii_;
  std::vector<Vec3> probes_;
};

std::vector<MirrorPlane> starting_planes(const std::vector<Vec3>& points) {
  const PrincipalAxes principal = principal_axes(points);
  std::vector<Vec3> normals{Vec3::UnitX(), Vec3::UnitY(), Vec3::UnitZ()};
  for (int k = 0; k < directions_tried; ++k) {
    const double z = (k + 0.5) / directions_tried, angle = k * pi * (3 - std::sqrt(5.0));
    normals.emplace_back(std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z);
  }
  std::vector<MirrorPlane> planes;
  for (const Vec3& normal : normals)
    planes.push_back({principal.axes * normal, (principal.axes * normal).dot(principal.centre)});
  return planes;
}

struct RankedPlane {
  MirrorPlane plane;
  Registration::Verdict verdict;
};

// Of the planes that hold within the tolerance, the one that leaves least of the scan without a partner comes first.
std::vector<RankedPlane> ranked(const Registration& registration, const std::vector<MirrorPlane>& starts, int steps,
                                double tolerance, double share) {
  std::vector<RankedPlane> planes(starts.size());
  const auto refine = [&](std::size_t i) {
    const MirrorPlane plane = registration.improved(starts[i], steps);
    planes[i] = {plane, registration.judge(plane, tolerance, share)};
  };
  parallel_for(planes.size(), refine, 1);
  // By mismatch, and where that is too small to tell, by overlap.
  sort_by(planes, [&](const RankedPlane& entry) {
    return (entry.verdict.mismatch + tolerance) / square(entry.verdict.overlap);
  });
  sort_by(planes, [&](const RankedPlane& entry) { return std::max(entry.verdict.mismatch, 2 * tolerance); });
  return planes;
}

}  // namespace

std::optional<FoundPlane> find_mirror_plane(const Scan& scan, double tolerance, unsigned seed) {
  const Registration coarse(scan, coarse_discs, coarse_probes, seed), fine(scan, fine_discs, fine_probes, seed);
  std::vector<MirrorPlane> starts;
  for (const RankedPlane& entry : ranked(coarse, starting_planes(coarse.points()), 12, tolerance, 0.8)) {
    const auto is_same = [&](const MirrorPlane& other) {
      return std::abs(other.normal.dot(entry.plane.normal)) > std::cos(radians(3));
    };
    if (starts.size() < starts_refined && std::ranges::none_of(starts, is_same)) starts.push_back(entry.plane);
  }
  auto [plane, verdict] = ranked(fine, starts, 10, tolerance, vouched_share)[0];
  if (verdict.overlap == 0) return std::nullopt;
  if (plane.normal.maxCoeff() < -plane.normal.minCoeff()) plane = {-plane.normal, -plane.offset};
  return FoundPlane{plane, verdict.mismatch / 2, fine.mismatch_in(plane, share_with_features) / 2};
}

double tolerance_needed_by(const MirrorPlane& plane, const Scan& scan, unsigned seed) {
  return Registration(scan, fine_discs, fine_probes, seed).mismatch_in(plane, vouched_share) / 2;
}

}  // namespace nurbify
