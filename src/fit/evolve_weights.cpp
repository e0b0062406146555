// The (mu + lambda) evolution strategy of Branch, Prieto and Boulanger, section 4.3.1: weights are recombined over all
// parents and step sizes between two, and each weight has its own self-adapting step. It works on one tile of 4 x 4
// control points at a time, since it stalls in more dimensions. The fit has left the control points best for equal
// weights, so most of the gain comes after, from damped Gauss-Newton steps on weights and points together.
#include "fit/evolve_weights.h"

#include <algorithm>
#include <random>

#include "core/dense.h"
#include "core/random.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

constexpr int tile_side = 4, parents = 5, children = 20, generations = 25, gradient_rounds = 4, most_samples = 500;
constexpr double least_weight = 0.25, greatest_weight = 4;
constexpr double search_sliding = 0.01;

// The samples under a tile, as functions of its homogeneous control points.
struct Tile {
  std::vector<int> points;   // indices into the face's net
  std::vector<int> members;  // indices of the samples
  Eigen::MatrixXd basis;     // a row for each of `steering`, a column for each point
  Eigen::MatrixX4d others;   // what the rest of the net adds to each
  std::vector<Sample> steering;
};

Tile make_tile(const Surface& face, const std::vector<Sample>& samples, const Eigen::AlignedBox2i& box) {
  Tile tile;
  for (int i = box.min().x(); i <= box.max().x(); ++i)
    for (int j = box.min().y(); j <= box.max().y(); ++j) tile.points.push_back(i * face.v.count() + j);
  const Box2 support(
      Vec2(face.u.values[box.min().x()], face.v.values[box.min().y()]),
      Vec2(face.u.values[box.max().x() + face.u.degree + 1], face.v.values[box.max().y() + face.v.degree + 1]));
  for (int i = 0; i < samples.size(); ++i)
    if (support.contains(samples[i].place.uv)) tile.members.push_back(i);
  tile.steering = pick(samples, pick(tile.members, random_subset(tile.members.size(), most_samples)));
  tile.basis.setZero(std::ssize(tile.steering), std::ssize(tile.points));
  tile.others.setZero(std::ssize(tile.steering), 4);
  for (int row = 0; row < tile.steering.size(); ++row) {
    const Vec2& uv = tile.steering[row].place.uv;
    const auto [first_u, in_u] = basis_row(face.u, uv.x());
    const auto [first_v, in_v] = basis_row(face.v, uv.y());
    for (int a = 0; a <= face.u.degree; ++a) {
      for (int b = 0; b <= face.v.degree; ++b) {
        const int point = (first_u + a) * face.v.count() + first_v + b;
        if (const auto own = std::ranges::find(tile.points, point); own != tile.points.end()) {
          tile.basis(row, own - tile.points.begin()) = in_u[a] * in_v[b];
        } else {
          tile.others.row(row) += in_u[a] * in_v[b] * face.weights[point] * face.points[point].homogeneous();
        }
      }
    }
  }
  return tile;
}

Eigen::MatrixX4d homogeneous_points(const Surface& face, const Tile& tile, const Eigen::VectorXd& weights) {
  Eigen::MatrixX4d net(weights.size(), 4);
  for (int k = 0; k < weights.size(); ++k) net.row(k) = weights[k] * face.points[tile.points[k]].homogeneous();
  return tile.others + tile.basis.lazyProduct(net);
}

Eigen::VectorXd weights_of(const Surface& face, const Tile& tile) {
  const std::vector<double> weights = pick(face.weights, tile.points);
  return Eigen::VectorXd::Map(weights.data(), std::ssize(weights));
}

double tile_error(const Surface& face, const Tile& tile, const Eigen::VectorXd& weights) {
  const Eigen::MatrixX4d sums = homogeneous_points(face, tile, weights);
  double error = 0;
  for (int row = 0; row < sums.rows(); ++row) {
    const Sample& sample = tile.steering[row];
    const Vec3 offset = sums.row(row).transpose().hnormalized() - sample.point;
    error += sample.weight * (square(offset.dot(sample.normal)) + search_sliding * offset.squaredNorm());
  }
  return error;
}

Surface evolved(Surface face, const Tile& tile, std::mt19937& random) {
  struct Individual {
    Eigen::VectorXd weights, steps;
    double error;
  };
  std::normal_distribution<double> normal;
  std::uniform_real_distribution<double> unit;
  const auto size = std::ssize(tile.points);
  const double common_rate = 1 / std::sqrt(2.0 * size), own_rate = 1 / std::sqrt(2 * std::sqrt(size));
  // The present weights are among the first parents, and the best always survive, so the error cannot rise.
  const Eigen::VectorXd present = weights_of(face, tile);
  std::vector<Individual> population(parents,
                                     {present, Eigen::VectorXd::Constant(size, 0.01), tile_error(face, tile, present)});
  for (int generation = 0; generation < generations; ++generation) {
    Eigen::VectorXd mean = Eigen::VectorXd::Zero(size);
    for (const Individual& parent : population) mean += parent.weights / parents;
    for (int count = 0; count < children; ++count) {
      Individual child{mean, mean, 0};
      const double common = common_rate * normal(random);
      for (int k = 0; k < size; ++k) {
        const double first = population[random() % parents].steps[k], second = population[random() % parents].steps[k];
        child.steps[k] = std::lerp(first, second, unit(random));
        child.steps[k] *= std::exp(common + own_rate * normal(random));
        child.weights[k] = std::clamp(mean[k] + child.steps[k] * normal(random), least_weight, greatest_weight);
      }
      child.error = tile_error(face, tile, child.weights);
      population.push_back(std::move(child));
    }
    sort_by(population, &Individual::error);
    population.resize(parents);
  }
  for (int k = 0; k < size; ++k) face.weights[tile.points[k]] = population[0].weights[k];
  return face;
}

// One step in each point and the logarithm of each weight.
Surface stepped(Surface face, const Tile& tile, double damping) {
  const auto size = std::ssize(tile.points);
  const Eigen::VectorXd weights = weights_of(face, tile);
  const Eigen::MatrixX4d sums = homogeneous_points(face, tile, weights);
  Eigen::MatrixXd slopes(4 * size, 4 * sums.rows());
  Eigen::VectorXd offsets(4 * sums.rows());
  double reach = 0;
  for (int row = 0; row < sums.rows(); ++row) {
    const Sample& sample = tile.steering[row];
    const Vec3 point = sums.row(row).transpose().hnormalized();
    Eigen::Matrix<double, 3, 4> metric;
    metric << sample.normal, std::sqrt(search_sliding) * Eigen::Matrix3d::Identity();
    metric *= std::sqrt(sample.weight);
    offsets.segment<4>(4L * row) = metric.transpose() * (sample.point - point);
    for (int k = 0; k < size; ++k) {
      const double share = tile.basis(row, k) * weights[k] / sums(row, 3);
      const Vec3 arm = face.points[tile.points[k]] - point;
      slopes.block<3, 4>(4L * k, 4L * row) = share * metric;
      slopes.block<1, 4>(4L * k + 3, 4L * row) = share * arm.transpose() * metric;
      reach += share * arm.squaredNorm();
    }
  }
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(4 * size, 4 * size);
  gram.selfadjointView<Eigen::Lower>().rankUpdate(slopes);
  // The same damping for all keeps a point that few samples hold from swinging.
  const double stiffness = damping * gram.diagonal().maxCoeff();
  gram.diagonal() += stiffness * Eigen::Vector4d(1, 1, 1, reach / sums.rows()).replicate(size, 1);
  const Eigen::VectorXd step = solve_positive(gram, slopes * offsets);
  for (int k = 0; k < size && step.allFinite(); ++k) {
    face.points[tile.points[k]] += step.segment<3>(4L * k);
    face.weights[tile.points[k]] = std::clamp(weights[k] * std::exp(step[4L * k + 3]), least_weight, greatest_weight);
  }
  return face;
}

// Takes the candidate if the samples' true distances are better for it, and then moves them to their new feet.
bool accept(Surface candidate, const Tile& tile, double tolerance, Surface& face, std::vector<Sample>& samples) {
  const SurfaceEvaluator evaluator(candidate);
  std::vector<FootPoint> feet;
  Vec3 change = Vec3::Zero();  // in all squares, in those of the scan's own points, and in the misses
  for (const int member : tile.members) {
    const Sample& sample = samples[member];
    const double before = std::abs(sample.residual),
                 now = feet.emplace_back(evaluator.foot_point(sample.point, sample.place.uv, 3, 1e-3)).distance;
    const double squares = square(now) - square(before);
    change += Vec3(sample.weight * squares, sample.measured * squares,
                   sample.measured * ((now > tolerance) - (before > tolerance)));
  }
  if (!(change[0] < 0 && change.maxCoeff() <= 0)) return false;
  for (std::size_t k = 0; k < feet.size(); ++k) {
    Sample& sample = samples[tile.members[k]];
    sample.place.uv = feet[k].uv;
    sample.normal = feet[k].at.normal();
    sample.residual = feet[k].distance;
  }
  face = std::move(candidate);
  return true;
}

}  // namespace

Surface evolve_weights(Surface face, std::vector<Sample> samples, const EvolveOptions& options) {
  std::mt19937 random(options.seed);
  face.weights.assign(face.points.size(), 1);
  // The control points that a tube stores twice stay as they are.
  const Eigen::Vector2i first(face.u.periodic ? face.u.degree : options.fixed_rings, options.fixed_rings);
  const Eigen::Vector2i last = Eigen::Vector2i(face.u.count() - 1, face.v.count() - 1) - first;
  for (int i = first.x(); i <= last.x(); i += tile_side) {
    for (int j = first.y(); j <= last.y(); j += tile_side) {
      const Eigen::AlignedBox2i box(Eigen::Vector2i(i, j),
                                    Eigen::Vector2i(i + tile_side - 1, j + tile_side - 1).cwiseMin(last));
      Tile tile = make_tile(face, samples, box);
      if (tile.members.size() < 4 * tile.points.size()) continue;
      accept(evolved(face, tile, random), tile, options.tolerance, face, samples);
      double damping = 0.003;
      for (int round = 0; round < gradient_rounds && options.gradient_steps; ++round) {
        tile = make_tile(face, samples, box);
        damping *= accept(stepped(face, tile, damping), tile, options.tolerance, face, samples) ? 0.5 : 10;
      }
    }
  }
  if (std::ranges::all_of(face.weights, [](double weight) { return weight == 1; })) face.weights.clear();
  return face;
}

}  // namespace nurbify
