// Noise is what a cubic leaves over in a small neighbourhood. Shape leaves something over too, but more in a larger
// neighbourhood, where noise leaves the same: the part that grows is taken off.
#include "scan/noise.h"

#include "core/dense.h"
#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "mesh/half_edge_mesh.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr int probe_count = 1000, max_neighbours = 320;
constexpr int cubic_terms = 10;

struct LocalFit {
  double variance;
  Vec3 spread;
};

LocalFit fit_cubic(std::span<const Vec3> points, std::span<const Neighbour> neighbours) {
  using Terms = Eigen::Matrix<double, cubic_terms, 1>;
  const PrincipalAxes frame = principal_axes(points, neighbours);
  if (frame.spread[2] == 0) return {0, frame.spread};
  Eigen::Matrix<double, cubic_terms, cubic_terms> gram = 1e-9 * decltype(gram)::Identity();
  Terms moments = Terms::Zero();
  double squares = 0;
  for (const Neighbour& neighbour : neighbours) {
    const Vec3 local = frame.axes.transpose() * (points[neighbour.index] - frame.centre);
    const double x = local[2] / frame.spread[2], y = local[1] / frame.spread[2], height = local[0];
    const Terms terms(1, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y);
    gram.noalias() += terms * terms.transpose();
    moments += height * terms;
    squares += height * height;
  }
  const double left_over = std::max(0.0, squares - moments.dot(solve_positive(gram, moments)));
  return {left_over / static_cast<double>(neighbours.size() - cubic_terms), frame.spread};
}

}  // namespace

Noise estimate_noise(std::span<const Vec3> points, const PointIndex& index) {
  constexpr double wider = 2.4;
  const std::vector<int> probes = random_subset(points.size(), probe_count);
  Noise noise;
  for (int count = noise.neighbours; 4 * wider * count < points.size(); count *= 2) {
    std::vector<double> narrow(probes.size()), growth(probes.size()), thickness(probes.size()), width(probes.size());
    const auto probe = [&](std::size_t i) {
      thread_local std::vector<Neighbour> found;
      index.nearest(points[probes[i]], static_cast<int>(wider * count), found);
      if (found.size() < static_cast<std::size_t>(wider * count)) return;
      const LocalFit near = fit_cubic(points, std::span(found).first(count));
      narrow[i] = near.variance;
      growth[i] = fit_cubic(points, found).variance;
      thickness[i] = std::sqrt(near.variance) / (near.spread[1] + 1e-300);
      width[i] = near.spread[1] / (near.spread[2] + 1e-300);
    };
    parallel_for(probes.size(), probe, 32);
    // The median of a variance with n degrees of freedom is (1 - 2 / 9n)^3 of its mean.
    const auto typical = [](const std::vector<double>& variances, double neighbours) {
      return median(variances) / std::pow(1 - 2 / (9 * (neighbours - cubic_terms)), 3);
    };
    const double small = typical(narrow, count), large = typical(growth, wider * count);
    noise = {std::sqrt(std::clamp(small - (large - small) / (wider - 1), 0.0, small)), count};
    const bool is_sheet = median(thickness) < 0.25 && median(width) > 0.35;
    if (is_sheet || count >= max_neighbours) break;
  }
  return noise;
}

double noise_limit(const Scan& whole) {
  // Only the triangles on the probed edges need their twins.
  const std::vector<int> probes = random_subset(3 * whole.triangles.size(), 5 * probe_count);
  std::vector<char> is_probed(whole.points.size());
  for (const int h : probes) is_probed[tail(whole, h)] = is_probed[head(whole, h)] = true;
  std::vector<int> near;
  for (int t = 0; t < whole.triangles.size(); ++t)
    if (const auto& [a, b, c] = whole.triangles[t]; is_probed[a] + is_probed[b] + is_probed[c] > 1) near.push_back(t);
  const Scan mesh = submesh(whole, near);
  const std::vector<int> twins = find_twins(mesh);
  std::vector<double> heights;
  for (const int probe : probes) {
    const int h = 3 * static_cast<int>(std::ranges::lower_bound(near, probe / 3) - near.begin()) + probe % 3;
    if (twins[h] < 0) continue;
    const Vec3 &from = mesh.points[tail(mesh, h)], along = mesh.points[head(mesh, h)] - from;
    const Vec3 left = mesh.points[tail(mesh, previous_half_edge(h))] - from,
               right = mesh.points[tail(mesh, previous_half_edge(twins[h]))] - from;
    heights.push_back(std::abs(along.cross(left).dot(right)) /
                      std::max({along.cross(left).norm(), along.cross(right).norm(), 1e-300}));
  }
  // Noise lifts the fourth vertex off the plane of three by about twice its sigma, and a third of those by under 0.86.
  return heights.empty() ? HUGE_VAL : quantile(std::move(heights), 1 / 3.0) / 0.5;
}

std::optional<Noise> noise_of_separate_bodies(const Scan& mesh) {
  constexpr std::size_t draws = 15, least_open_body = 400;
  constexpr double most_share_of_one = 0.9;
  // Bodies that touch may have been welded at vertices and edges, so only an edge of two triangles joins.
  const std::vector<int> twins = find_twins(mesh);
  DisjointSets joined(static_cast<int>(mesh.triangles.size()));
  for (int h = 0; h < twins.size(); ++h)
    if (twins[h] > h) joined.join(h / 3, twins[h] / 3);
  const DisjointSets::Labels labels = joined.labels();
  std::vector<std::vector<int>> bodies(labels.count);
  std::vector<char> is_open(labels.count);
  for (int t = 0; t < mesh.triangles.size(); ++t) bodies[labels.of_item[t]].push_back(t);
  for (int h = 0; h < twins.size(); ++h)
    if (twins[h] == on_border) is_open[labels.of_item[h / 3]] = true;

  std::vector<std::optional<Noise>> known(labels.count);
  std::vector<Noise> drawn;
  for (const int t : random_subset(mesh.triangles.size(), draws)) {
    const int body = labels.of_item[t];
    if (static_cast<double>(bodies[body].size()) > most_share_of_one * static_cast<double>(mesh.triangles.size()))
      return std::nullopt;
    if (is_open[body] && bodies[body].size() < least_open_body) continue;
    if (!known[body]) {
      const Scan alone = submesh(mesh, bodies[body]);
      known[body] = estimate_noise(alone.points, PointIndex(alone.points));
      known[body]->sigma = std::min(known[body]->sigma, noise_limit(alone));
    }
    drawn.push_back(*known[body]);
  }
  if (2 * drawn.size() < draws) return std::nullopt;
  sort_by(drawn, &Noise::sigma);
  return drawn[drawn.size() / 2];
}

std::vector<char> find_outliers(std::span<const Vec3> points, const PointIndex& index, double min_distance) {
  constexpr int count = 12;
  constexpr std::size_t block = 4096, reaches_probed = 2000;
  std::vector<char> outliers(points.size());
  if (points.size() < 8 * count) return outliers;
  const auto reach_of = [&](std::size_t i, std::vector<Neighbour>& found) {
    index.nearest(points[i], count + 1, found);
    return std::sqrt(found.back().squared_distance);
  };
  const std::vector<int> probes = random_subset(points.size(), reaches_probed);
  std::vector<double> reaches(probes.size());
  parallel_blocks(probes.size(), 256, [&](std::size_t begin, std::size_t end) {
    std::vector<Neighbour> found;
    for (std::size_t k = begin; k < end; ++k) reaches[k] = reach_of(probes[k], found);
  });
  // Far out, a stray point's neighbours are other strays, or a distant cluster.
  const double lonely = 6 * quantile(std::move(reaches), 0.75);
  parallel_blocks(points.size(), block, [&](std::size_t begin, std::size_t end) {
    std::vector<Neighbour> found;
    std::vector<char> is_vouched_for(end - begin);
    for (std::size_t i = begin; i < end; ++i) {
      if (is_vouched_for[i - begin]) continue;
      const double reach = reach_of(i, found);
      const PrincipalAxes sheet = principal_axes(points, std::span(found).subspan(1));
      const auto height_of = [&](std::size_t k) { return std::abs((points[k] - sheet.centre).dot(sheet.normal())); };
      const double offset = (points[i] - sheet.centre).norm();
      const bool is_scattered = sheet.spread[0] > 0.12 * sheet.spread[1] || offset > 4 * sheet.spread[2];
      outliers[i] = reach > min_distance && (height_of(i) > std::max({min_distance, 8 * sheet.spread[0], offset / 2}) ||
                                             (is_scattered && lonely > 0 && reach > lonely));
      // Close points that all lie in one sheet need no search of their own, which spares five of six.
      const auto is_in_sheet = [&](const Neighbour& near) { return height_of(near.index) < min_distance / 2; };
      if (2 * reach >= lonely || !std::ranges::all_of(found, is_in_sheet)) continue;
      for (const Neighbour& near : found)
        if (near.index >= begin && near.index < end) is_vouched_for[near.index - begin] = true;
    }
  });
  return outliers;
}

}  // namespace nurbify
