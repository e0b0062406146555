#include "fit/solve/normal_equations.h"

#include <gtest/gtest.h>

#include "core/random.h"
#include "fit/problems.h"
#include "fit/solve/cell_sums.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

TEST(NormalEquations, AreTheSumsOverTheSamplesForEachDegree) {
  constexpr double sliding = 0.1;
  for (const auto& [degree_u, degree_v] : {std::pair(1, 2), std::pair(3, 3), std::pair(7, 5)}) {
    const std::vector<Surface> surfaces{{knots_from_breaks(degree_u, {0, 0.1, 0.6, 1}), uniform_knots(degree_v, 2)}};
    const Knots &u = surfaces[0].u, &v = surfaces[0].v;
    std::vector<Sample> samples = problem_on(shapes::sheet, 400, 1).samples;
    const int size = 3 * u.count() * v.count();
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size, size);
    Eigen::VectorXd right_side = Eigen::VectorXd::Zero(size);
    for (int k = 0; k < samples.size(); ++k) {
      Sample& sample = samples[k];
      const Vec3 axis = Vec3(random_unit(k, 3), random_unit(k, 4), -1).normalized();
      const Eigen::Matrix3d along = axis * axis.transpose(), across = Eigen::Matrix3d::Identity() - along;
      (k % 3 == 0 ? sample.tangent : sample.normal) = axis;
      sample.weight = 0.5 + random_unit(k, 5);
      const Eigen::Matrix3d metric = sample.weight * (k % 3 == 0 ? sliding * along + across : sliding * across + along);
      const int span_u = find_span(u, sample.place.uv.x()), span_v = find_span(v, sample.place.uv.y());
      const BasisValues in_u = basis_functions(u, span_u, sample.place.uv.x()),
                        in_v = basis_functions(v, span_v, sample.place.uv.y());
      Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(3, size);
      for (int a = 0; a <= degree_u; ++a)
        for (int b = 0; b <= degree_v; ++b)
          rows.middleCols<3>(3L * ((span_u - degree_u + a) * v.count() + span_v - degree_v + b))
              .diagonal()
              .setConstant(in_u[a] * in_v[b]);
      matrix += rows.transpose() * metric * rows;
      right_side += rows.transpose() * metric * sample.point;
    }
    const std::vector<SurfaceEvaluator> faces = evaluators_of(surfaces);
    const Cells cells(faces, samples);
    NormalEquations equations;
    equations.accumulate(faces, cells, samples, std::vector<CellFairing>(cells.size()), sliding);
    for (int column = 0; column < size; ++column) {
      PointRows unit = PointRows::Zero(size / 3, 3);
      unit(column / 3, column % 3) = 1;
      const PointRows product = equations.tangent_product(unit);
      ASSERT_LT((Eigen::VectorXd::Map(product.data(), size) - matrix.col(column)).norm(), 1e-12 * matrix.norm());
    }
    EXPECT_TRUE(Eigen::VectorXd::Map(equations.tangent_right_side().data(), size).isApprox(right_side, 1e-12))
        << degree_u;

    // The cells' own shares add up to the same.
    for (int index = 0; index < cells.size(); ++index) {
      const Cell& cell = cells[index];
      const DenseEquations own = tangent_equations_of({faces[0]}, cell, cells.samples(index), samples, {}, sliding);
      const auto row_of = [&, columns = degree_v + 1](int k) {
        return 3 * ((cell.u + k / 3 / columns) * v.count() + cell.v + k / 3 % columns) + k % 3;
      };
      for (int i = 0; i < own.right_side.size(); ++i) {
        right_side[row_of(i)] -= own.right_side[i];
        for (int j = 0; j < own.right_side.size(); ++j) matrix(row_of(i), row_of(j)) -= own.matrix(i, j);
      }
    }
    EXPECT_LT(matrix.norm() + right_side.norm(), 1e-9) << degree_u;
  }
}

}  // namespace
}  // namespace nurbify
