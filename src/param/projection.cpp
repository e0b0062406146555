// The functional and cylindrical parameterizations of Steinberg, Razdan and Farin, in any direction. The plane or the
// axis is moved by a pattern search until the rays of the projection meet the scan as squarely as they can.
#include "param/projection.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/random.h"
#include "mesh/mesh.h"
#include "scan/outline.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr std::size_t probe_count = 2000, subset_count = 60000;
using Probe = Projector::Probe;

struct Line {
  Vec3 point, direction;

  Vec3 ray_through(const Vec3& target) const {
    const Vec3 offset = target - point;
    return (offset - offset.dot(direction) * direction).normalized();
  }
};

template <class Ray>
double mean_tilt(const std::vector<Probe>& probes, const Ray& ray_through) {
  double sum = 0;
  for (const Probe& probe : probes) sum += square(square(1 - std::abs(probe.normal.dot(ray_through(probe.point)))));
  return sum / static_cast<double>(probes.size());
}

// Turns the line by steps of `turn` radians and shifts it by steps of `shift`, halving both when neither helps.
template <class Cost>
std::pair<double, Line> improved(Line line, double turn, double shift, const Cost& cost) {
  double least = cost(line);
  for (int halvings = 0, rounds = 0; halvings < 7 && rounds < 60; ++rounds) {
    const double before = least;
    const Vec3 side = line.direction.unitOrthogonal(), up = line.direction.cross(side);
    for (const Vec3& way : {side, up, Vec3(-side), Vec3(-up)}) {
      for (const bool turning : {true, false}) {
        if ((turning ? turn : shift) == 0) continue;
        const Line moved = turning ? Line{line.point, (line.direction + turn * way).normalized()}
                                   : Line{line.point + shift * way, line.direction};
        if (const double value = cost(moved); value < least * (1 - 1e-4)) {
          least = value;
          line = moved;
        }
      }
    }
    if (least < before) continue;
    turn /= 2;
    shift /= 2;
    ++halvings;
  }
  return {least, line};
}

template <class Holds>
double share_of(const std::vector<Probe>& probes, const Holds& holds) {
  return parallel_sum(
             probes.size(), 0.0, [&](std::size_t i) { return holds(probes[i]); }, 64) /
         static_cast<double>(probes.size());
}

std::vector<Vec3> points_of(const std::vector<Probe>& probes) {
  std::vector<Vec3> points;
  for (const Probe& probe : probes) points.push_back(probe.point);
  return points;
}

PrincipalAxes axes_of_normals(const std::vector<Probe>& probes) {
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Probe& probe : probes) moments += probe.normal * probe.normal.transpose();
  return principal_axes(moments);
}

// Where the probes' normals pass closest to one line of the given direction.
Vec3 centre_of_normals(const std::vector<Probe>& probes, const Vec3& direction, const Vec3& near) {
  Eigen::Matrix3d moments = 1e-4 * static_cast<double>(probes.size()) * Eigen::Matrix3d::Identity();
  Vec3 pull = Vec3::Zero();
  for (const Probe& probe : probes) {
    const Vec3 across = probe.normal.cross(direction);
    moments += across * across.transpose();
    pull += across * across.dot(probe.point - near);
  }
  return near + moments.inverse() * pull;
}

std::vector<Probe> probe_mesh(const Scan& mesh) {
  std::vector<Probe> probes;
  const double step = surface_area(mesh) / probe_count;
  double area = step / 2;
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 normal = area_vector(mesh, triangle);
    const Vec3 centre = (mesh.points[triangle[0]] + mesh.points[triangle[1]] + mesh.points[triangle[2]]) / 3;
    for (area += normal.norm(); step > 0 && area >= step; area -= step)
      probes.push_back({centre, normal.normalized(), 0, triangle[0]});
  }
  return probes;
}

// The middle of the widest gap between the angles if the scan is open there, and otherwise nothing.
std::optional<double> opening(const Scan& scan, const std::vector<double>& angles) {
  constexpr int bins = 3600;
  const auto bin = [](double angle) { return static_cast<int>(std::floor((angle + 3 * pi) / (2 * pi) * bins)); };
  std::vector<char> covered(bins);
  for (const double angle : angles) covered[bin(angle) % bins] = true;
  for (int h = 0; h < 3 * scan.triangles.size(); ++h) {
    const double from = angles[tail(scan, h)], to = from + std::remainder(angles[head(scan, h)] - from, 2 * pi);
    for (int k = bin(from); k < bin(to); ++k) covered[k % bins] = true;
  }
  std::vector<std::pair<int, int>> gaps;  // length and end
  for (int k = 0, run = 0; k < 2 * bins; ++k) {
    if (covered[k % bins] && run > 0 && k >= bins) gaps.emplace_back(run, k);
    run = covered[k % bins] ? 0 : run + 1;
  }
  if (gaps.empty()) return std::nullopt;
  std::ranges::sort(gaps, std::greater{});
  // A cloud scanned in lengthwise lines has many gaps of one width, and none of them is an opening.
  const int ordinary = gaps.size() > 8 ? gaps[8].first : 0;
  if (scan.triangles.empty() && gaps[0].first < std::min(bins / 8, 3 * ordinary + bins / 360)) return std::nullopt;
  return (gaps[0].second - gaps[0].first / 2.0) / bins * 2 * pi - pi;
}

}  // namespace

Projector::Projector(const Scan& scan, const Noise& noise) : scan_(scan), noise_(noise.sigma) {
  if (!scan.triangles.empty()) {
    probes_ = probe_mesh(scan);
    return;
  }
  subset_ = random_subset(scan.points.size(), subset_count);
  const std::vector<Vec3> points = pick(scan.points, subset_);
  const PointIndex index(points);
  const std::vector<int> chosen = random_subset(points.size(), probe_count);
  const int count = std::clamp(static_cast<int>(points.size() / 8), 4, noise.neighbours);
  probes_.resize(chosen.size());
  const auto probe = [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    const Vec3& point = points[chosen[i]];
    index.nearest(point, count, found);
    probes_[i] = {point, principal_axes(points, found).normal(), std::sqrt(found.back().squared_distance),
                  subset_[chosen[i]]};
  };
  parallel_for(chosen.size(), probe, 64);
}

void Projector::judge(Projection& projection, const std::function<Vec3(const Vec3&)>& ray_through) const {
  Chart& chart = projection.chart;
  projection.tilt = mean_tilt(probes_, ray_through);
  projection.steep_share =
      share_of(probes_, [&](const Probe& probe) { return std::abs(probe.normal.dot(ray_through(probe.point))) < 0.5; });
  if (!scan_.triangles.empty()) {
    projection.overlap_share = face_like_mesh(scan_, chart);
    std::vector<Polygon> borders;
    for (const FlatRegion& region : flat_regions(scan_.triangles, chart.flat, chart.period))
      borders.insert(borders.end(), region.begin(), region.end());
    // With no triangle turned over, a spiral still overlaps itself, and then its border crosses itself.
    if (projection.overlap_share == 0 && polygons_cross(borders, chart.period)) projection.overlap_share = 1;
  } else {
    projection.overlap_share = overlap_share(chart);
  }
}

double Projector::overlap_share(const Chart& chart) const {
  const std::vector<Vec3> flat = in_space(pick(chart.flat, subset_));
  const PointIndex index(flat);
  return share_of(probes_, [&](const Probe& probe) {
    thread_local std::vector<Neighbour> found;
    index.nearest(in_space(chart.flat[probe.index]), 10, found);
    const auto on_another_sheet = [&](const Neighbour& neighbour) {
      const Vec3 offset = scan_.points[subset_[neighbour.index]] - probe.point;
      return offset.norm() > 8 * noise_ + 1.5 * probe.reach + 6 * std::sqrt(neighbour.squared_distance);
    };
    return std::ranges::count_if(found, on_another_sheet) >= 2;
  });
}

Projection Projector::onto_plane(const std::optional<Vec3>& normal) const {
  const auto cost = [&](const Line& line) { return mean_tilt(probes_, [&](const Vec3&) { return line.direction; }); };
  const PrincipalAxes frame = principal_axes(points_of(probes_));
  Vec3 direction = normal.value_or(frame.normal()).normalized();
  if (!normal) {
    const auto first = improved({frame.centre, direction}, 0.2, 0, cost);
    const auto second = improved({frame.centre, axes_of_normals(probes_).axes.col(2)}, 0.2, 0, cost);
    direction = (second.first < 0.9 * first.first ? second : first).second.direction;
    // A cloud has no outer side, so the bulging one is taken.
    double bulge = 0;
    for (const Probe& probe : probes_)
      bulge -= (probe.point - frame.centre).dot(direction) * (probe.point - frame.centre).squaredNorm();
    if (bulge < 0) direction = -direction;
  }
  const Vec3 x = direction.unitOrthogonal(), y = direction.cross(x);
  Projection projection{{Parameterization::plane}};
  for (const Vec3& point : scan_.points) projection.chart.flat.emplace_back(point.dot(x), point.dot(y));
  judge(projection, [&](const Vec3&) { return direction; });
  return projection;
}

Projection Projector::onto_cylinder(const std::optional<Vec3>& direction) const {
  const std::vector<Probe> few = pick(probes_, random_subset(probes_.size(), 600));
  const auto cost = [&](const Line& line) {
    return mean_tilt(few, [&](const Vec3& point) { return line.ray_through(point); });
  };
  const PrincipalAxes frame = principal_axes(points_of(probes_));
  std::vector<Vec3> starts{frame.axes.col(2), frame.axes.col(1), frame.axes.col(0), axes_of_normals(probes_).normal()};
  if (direction) starts = {direction->normalized()};
  std::pair<double, Line> best{HUGE_VAL, {frame.centre, starts[0]}};
  for (const Vec3& start : starts) {
    const Line line{centre_of_normals(probes_, start, frame.centre), start};
    const auto tried = improved(line, direction ? 0 : 0.1, 0.2 * frame.spread[1], cost);
    if (tried.first < best.first) best = tried;
  }
  const Line& axis = best.second;
  const Vec3 x = axis.direction.unitOrthogonal(), y = axis.direction.cross(x);
  std::vector<double> angles(scan_.points.size());
  parallel_for(angles.size(), [&](std::size_t i) {
    angles[i] = std::atan2((scan_.points[i] - axis.point).dot(y), (scan_.points[i] - axis.point).dot(x));
  });
  double radius = 0;
  for (const Probe& probe : probes_) radius += (probe.point - axis.point).cross(axis.direction).norm() / probes_.size();

  const std::optional<double> gap = opening(scan_, angles);
  Projection projection{{Parameterization::cylinder, {}, gap ? 0 : 2 * pi * radius}};
  for (std::size_t i = 0; i < angles.size(); ++i)
    projection.chart.flat.emplace_back(radius * (std::remainder(angles[i] - gap.value_or(0) - pi, 2 * pi) + pi),
                                       (scan_.points[i] - axis.point).dot(axis.direction));
  judge(projection, [&](const Vec3& point) { return axis.ray_through(point); });
  return projection;
}

}  // namespace nurbify
