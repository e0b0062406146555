#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <thread>

#include "core/dense.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/polyline.h"
#include "core/progress.h"
#include "core/sorting.h"
#include "core/sparse.h"

namespace nurbify {
namespace {

SparseMatrix tridiagonal(int size, double below, double middle, double above) {
  std::vector<Triplet> entries;
  for (int i = 0; i < size; ++i) {
    entries.emplace_back(i, i, middle);
    if (i > 0) entries.insert(entries.end(), {{i, i - 1, below}, {i - 1, i, above}});
  }
  return from_triplets(size, size, entries);
}

TEST(Polyline, EvenStepsKeepToTheRunAndToItsEnds) {
  using Point = Eigen::Vector2d;
  const std::vector<Point> run{{0, 0}, {1, 0}, {1, 0}, {1, 5}}, even = in_even_steps(run, 3);
  const std::vector<Point> expected{{0, 0}, {1, 1}, {1, 3}, {1, 5}};
  ASSERT_EQ(even.size(), expected.size());
  for (std::size_t i = 0; i < even.size(); ++i) EXPECT_LT((even[i] - expected[i]).norm(), 1e-14);
}

TEST(Dense, SolvesFromTheLowerTriangleAndLeavesAnOpenUnknownAtZero) {
  Eigen::Matrix4d matrix;
  matrix << 4, 9, 9, 9, 1, 3, 9, 9, 0, 0, 0, 9, -2, 1, 0, 5;
  const Eigen::Vector4d unknowns(1, -2, 0, 3), right_side(-4, -2, 0, 11);
  EXPECT_LT((solve_positive(matrix, right_side) - unknowns).norm(), 1e-14);
}

TEST(Sorting, KeepsTheOrderOfEqualKeysEitherWay) {
  EXPECT_EQ(order_of({2, 1, 2, 1}), (std::vector{1, 3, 0, 2}));
  EXPECT_EQ(order_of_whole({1ULL << 40, 5000, 1ULL << 40, 5000, 7}), (std::vector{4, 1, 3, 0, 2}));
  std::vector<int> numbers{11, 25, 12, 23};
  sort_by(
      numbers, [](int number) { return number / 10; }, Order::falling);
  EXPECT_EQ(numbers, (std::vector{25, 23, 11, 12}));
}

TEST(Parallel, SumIsTheSameToTheLastBitOnAnyNumberOfThreads) {
  double sums[2];
  for (const int threads : {1, 2})
    with_threads(threads, [&] { sums[threads - 1] = parallel_sum(100000, 0.0, [](int i) { return std::sin(i); }); });
  EXPECT_EQ(sums[0], sums[1]);
  EXPECT_NEAR(sums[0], std::sin(50000) * std::sin(49999.5) / std::sin(0.5), 1e-9);
}

TEST(Parallel, ExceptionsReachTheCaller) {
  const auto fail_once = [](int i) {
    if (i == 7777) throw ModelError("no");
  };
  EXPECT_THROW(parallel_for(10000, fail_once), ModelError);
}

TEST(Parallel, AnExceptionElsewhereCutsNoInnerLoopShort) {
  for (int trial = 0; trial < 20; ++trial) {
    std::atomic<int> done = 0;
    std::atomic<bool> is_short = false;
    const auto count = [&] {
      parallel_for(200000, [&](int) { ++done; });
      is_short = done < 200000;
    };
    EXPECT_THROW(in_parallel(count, [] { throw ModelError("no"); }), ModelError);
    ASSERT_FALSE(is_short);
  }
}

TEST(Progress, ALongLoopRepeatsTheLastReportAndCanBeCancelled) {
  std::vector<std::string> heard;
  const Progress progress([&](std::string_view activity) { return heard.emplace_back(activity), heard.size() < 2; });
  progress.report("waiting");
  const auto wait = [](int) { std::this_thread::sleep_for(std::chrono::milliseconds(5)); };
  EXPECT_THROW(parallel_for(10000, wait, 1), Cancelled);
  EXPECT_EQ(heard, std::vector<std::string>(2, "waiting"));
}

TEST(Progress, CancelsWhenTheCallbackSaysSo) {
  const Progress progress([](std::string_view activity) { return activity != "stop"; });
  EXPECT_NO_THROW(progress.report("go"));
  EXPECT_THROW(progress.report("stop"), Cancelled);
}

TEST(Sparse, CholeskySolvesMatricesOfTheSameAndOfAnotherPattern) {
  Cholesky factor;
  for (const SparseMatrix& matrix : {tridiagonal(50, -1, 3, -1), tridiagonal(50, 1, 4, 1), tridiagonal(9, 1, 4, 1)}) {
    const Eigen::MatrixXd solution = Eigen::MatrixXd::Random(matrix.rows(), 3);
    factor.factor(matrix);
    EXPECT_LT((factor.solve(matrix * solution) - solution).norm(), 1e-12);
  }
}

TEST(Sparse, AFactorWithWideSupernodesSolvesForFewRightSidesAndForMany) {
  constexpr int side = 30, reach = 3;
  std::vector<Triplet> entries;
  for (int i = 0; i < side * side; ++i)
    for (int j = 0; j < side * side; ++j)
      if (std::abs(i / side - j / side) <= reach && std::abs(i % side - j % side) <= reach)
        entries.emplace_back(i, j, i == j ? 50 : std::sin(i + j));
  const SparseMatrix matrix = from_triplets(side * side, side * side, entries);
  const Cholesky factor(matrix);
  for (const int columns : {1, 3, 5}) {
    const Eigen::MatrixXd solution = Eigen::MatrixXd::Random(matrix.rows(), columns);
    EXPECT_LT((factor.solve(matrix * solution) - solution).norm(), 1e-12);
  }
}

TEST(Sparse, AnIndefiniteMatrixIsAnError) { EXPECT_THROW(Cholesky{tridiagonal(20, -1, 1, -1)}, ModelError); }

TEST(Sparse, SolvesUnsymmetricSystems) {
  const SparseMatrix matrix = tridiagonal(40, -1, 3, -0.2);
  const Eigen::MatrixXd solution = Eigen::MatrixXd::Random(40, 2);
  EXPECT_LT((solve_unsymmetric(matrix, matrix * solution) - solution).norm(), 1e-12);
}

TEST(DisjointSets, LabelsSetsByTheirLowestMembers) {
  DisjointSets sets(5);
  EXPECT_TRUE(sets.join(4, 1));
  EXPECT_TRUE(sets.join(3, 4));
  EXPECT_FALSE(sets.join(1, 3));
  EXPECT_EQ(sets.labels().of_item, (std::vector{0, 1, 2, 1, 1}));
}

}  // namespace
}  // namespace nurbify
