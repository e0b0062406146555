#include "fit/fitter.h"

#include <gtest/gtest.h>

#include <numeric>

#include "brep/deviation.h"
#include "brep/trim_region.h"
#include "core/random.h"
#include "core/vector_code.h"
#include "fit/problems.h"
#include "fit/smooth_seams.h"
#include "fit/solve/cell_sums.h"
#include "fit/trim/trim.h"
#include "spline/knots.h"
#include "support/models.h"
#include "support/seam_checks.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

// From points well inside the true shape to the fitted surface.
Deviation inner_deviation(const Fitter& fitter, const shapes::Shape& shape, const shapes::Keep& keep = {}) {
  const auto inner = [&](double u, double v) { return shape(0.02 + 0.96 * u, 0.02 + 0.96 * v); };
  return true_deviation({{{fitter.surfaces()[0]}}}, shapes::cloud(inner, 3000, keep), 1e-3);
}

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

TEST(Fitter, ReproducesASplineOfEachDegree) {
  for (int degree = 1; degree <= max_degree; ++degree) {
    const Surface truth = models::surface_near(shapes::sheet, uniform_knots(degree, 3), uniform_knots(degree, 3));
    const auto shape = [&](double u, double v) { return evaluate(truth, {u, v}); };
    const Fitter fitter(problem_on(shape, 3000, 3, {}, degree), {.tolerance = 0.1, .smoothing = 1e-8}, silent);
    EXPECT_LT(largest_residual(fitter), 1e-5) << degree;
  }
}

TEST(Fitter, ErrorFallsWithTheFourthPowerOfTheSpan) {
  const FitGoal goal{.tolerance = 1, .smoothing = 1e-4};
  const Fitter coarse(problem_on(shapes::sheet, 20000, 6), goal, silent),
      fine(problem_on(shapes::sheet, 20000, 12), goal, silent);
  EXPECT_GT(inner_deviation(coarse, shapes::sheet).rms / inner_deviation(fine, shapes::sheet).rms, 10);
}

TEST(Fitter, EveryFairingSpansAWideGapAndAnEmptyRowOfCells) {
  const auto keep = [](double u, double) { return u < 0.35 || u > 0.6; };
  // Tension draws the surface toward the chord across the gap, which is 6 below the crest.
  for (const auto& [fairing, sag] :
       {std::pair(Fairing::thin_plate, 0.5), std::pair(Fairing::twist, 1.0), std::pair(Fairing::tension, 6.0)}) {
    const Fitter fitter(problem_on(shapes::sheet, 8000, 24, keep), {.tolerance = 0.1, .fairing = fairing}, silent);
    EXPECT_LT(largest_residual(fitter), 0.03);
    EXPECT_LT(inner_deviation(fitter, shapes::sheet).max, sag);
  }
}

TEST(Fitter, EachFairingRemovesWhatItPenalises) {
  const auto saddle = [](double u, double v) { return Vec3(100 * u, 60 * v, 20 * u * v); };
  const auto trough = [](double u, double v) { return Vec3(100 * u, 60 * v, 20 * u * u); };
  const auto kept = [](const shapes::Shape& shape, Fairing fairing, int in_u, int in_v) {
    const Fitter fitter(problem_on(shape, 2000, 2), {.tolerance = 100, .fairing = fairing, .smoothing = 300}, silent);
    return evaluate(fitter.surfaces()[0], {0.5, 0.5}, in_u, in_v).norm();
  };
  EXPECT_LT(kept(saddle, Fairing::twist, 1, 1), 15) << "of 20";
  EXPECT_GT(kept(trough, Fairing::twist, 2, 0), 1.5 * kept(trough, Fairing::thin_plate, 2, 0));
  EXPECT_LT(kept(trough, Fairing::tension, 1, 0), 0.995 * kept(trough, Fairing::thin_plate, 1, 0));
}

TEST(Fitter, CorrectsBadParameters) {
  FitProblem problem = problem_on(shapes::sheet, 5000, 6);
  for (int i = 0; i < problem.samples.size(); ++i) {
    Sample& sample = problem.samples[i];
    sample.home.uv =
        (sample.home.uv + 0.03 * Vec2(random_unit(i, 3) - 0.5, random_unit(i, 4) - 0.5)).cwiseMax(0).cwiseMin(1);
    sample.place = sample.home;
  }
  Fitter fitter(std::move(problem), {.tolerance = 0.1}, silent);
  fitter.settle(4);
  EXPECT_LT(inner_deviation(fitter, shapes::sheet).rms, 0.01);  // the shake was 1.5 long
}

TEST(Fitter, GrossOutliersHaveNoPull) {
  FitProblem problem = problem_on(shapes::sheet, 10000, 8);
  for (std::size_t i = 0; i < problem.samples.size(); i += 25) problem.samples[i].point.z() += 30;
  Fitter fitter(std::move(problem), {.tolerance = 0.1, .miss_share = 0.05}, silent);
  fitter.settle(3);
  EXPECT_LT(inner_deviation(fitter, shapes::sheet).max, 0.03);
}

TEST(Fitter, PutsKnotsAcrossARidgeAndPrunesThoseNotNeeded) {
  const auto ridge = [](double u, double v) { return Vec3(100 * u, 60 * v, 3 * std::exp(-square((u - 0.3) / 0.03))); };
  const FitGoal goal{.tolerance = 0.02, .miss_share = 0};
  Fitter fitter(problem_on(ridge, 20000, 4), goal, silent), unpruned(problem_on(ridge, 20000, 4), goal, silent);
  fitter.refine(std::array{1, 1});
  unpruned.refine();
  EXPECT_LE(largest_residual(fitter), 0.02);
  EXPECT_LT(fitter.control_points(), unpruned.control_points());
  const Surface& surface = fitter.surfaces()[0];
  EXPECT_LE(surface.v.count(), 7);
  const std::vector<double> breaks = breakpoints(surface.u);
  EXPECT_GT(2 * std::ranges::count_if(breaks, [](double u) { return std::abs(u - 0.3) < 0.13; }), breaks.size());
}

TEST(Fitter, VectorAndPortableCodeAgree) {
  for (const int degree : {3, 5}) {
    std::vector<Surface> fits;
    for (const bool portable : {false, true}) {
      const bool enabled = std::exchange(vector_code_enabled, vector_code_enabled && !portable);
      fits.push_back(Fitter(problem_on(shapes::sheet, 3000, 5, {}, degree), {.tolerance = 0.1}, silent).surfaces()[0]);
      vector_code_enabled = enabled;
    }
    for (std::size_t i = 0; i < fits[0].points.size(); ++i)
      EXPECT_LT((fits[0].points[i] - fits[1].points[i]).norm(), 1e-6);
  }
}

TEST(Fitter, ResizesToTheExactNet) {
  Fitter fitter(problem_on(shapes::sheet, 3000, 2), {.tolerance = 0.1}, silent);
  fitter.resize({13, 5});
  EXPECT_EQ(std::pair(fitter.surfaces()[0].u.count(), fitter.surfaces()[0].v.count()), std::pair(16, 8));
}

TEST(Fitter, ATubeIsAsSmoothAtItsSeamAsAnywhere) {
  Fitter fitter(problem_on(shapes::vase, 5000, 8, {}, 3, true), {.tolerance = 0.01}, silent);
  fitter.refine();
  EXPECT_TRUE(fitter.meets_goal());
  for (int order = 0; order <= 2; ++order)
    EXPECT_LT(
        (evaluate(fitter.surfaces()[0], {0, 0.4}, order) - evaluate(fitter.surfaces()[0], {1, 0.4}, order)).norm(),
        1e-8);
}

// A ring of faces round one node, whose every other edge is a border.
std::vector<Seam> star_of(int valence) {
  std::vector<Seam> seams;
  for (int face = 0; face < valence; ++face) seams.push_back({{face, 3}, {(face + 1) % valence, 0}});
  return seams;
}

// The member of the space with random unknowns.
Model random_member(const SplineSpace& space, const std::vector<Seam>& seams) {
  const Eigen::MatrixX3d points =
      space.basis * Eigen::MatrixX3d::NullaryExpr(space.basis.cols(), 3,
                                                  [](Eigen::Index i, Eigen::Index j) { return random_unit(i, j); });
  Model model{{}, seams};
  int row = 0;
  for (Surface surface : space.faces) {
    for (int i = 0; i < surface.u.count() * surface.v.count(); ++i) surface.points.emplace_back(points.row(row++));
    model.faces.push_back({surface});
  }
  return model;
}

std::vector<Breaks> random_breaks(std::size_t faces, unsigned seed) {
  std::vector<Breaks> breaks(faces, {even_breaks(2), even_breaks(2)});
  for (std::size_t i = 0; i < 5 * faces; ++i) {
    std::vector<double>& line = breaks[i % faces][random_unit(i, seed) < 0.5];
    const int span = static_cast<int>(random_unit(i, seed + 100) * static_cast<double>(line.size() - 1));
    line.insert(line.begin() + span + 1, (line[span] + line[span + 1]) / 2);
  }
  return breaks;
}

TEST(SmoothSeams, EveryMemberOfTheSpaceIsWatertightAndTangentContinuous) {
  std::vector<std::pair<int, std::vector<Seam>>> networks{{6, models::ball(1).seams}, {24, models::ball(1, 2).seams}};
  for (int valence = 3; valence <= 8; ++valence) networks.emplace_back(valence, star_of(valence));
  unsigned seed = 0;
  for (auto [faces, seams] : networks) {
    for (const int crease_step : {0, 5, 2, 1}) {
      for (int i = 0; i < seams.size(); ++i) seams[i].crease = crease_step > 0 && i % crease_step == 0;
      const SplineSpace space = smooth_network_space(seams, find_nodes(faces, seams, {}))(random_breaks(faces, ++seed));
      const SeamErrors errors = seam_errors(random_member(space, seams));
      EXPECT_LT(errors.gap, 1e-12) << faces << ' ' << crease_step;
      EXPECT_LT(errors.angle, 1e-7) << faces << ' ' << crease_step;
      EXPECT_NO_THROW(Cholesky(SparseMatrix(space.basis.transpose() * space.basis)))
          << "the unknowns are not independent";
    }
  }
}

TEST(SmoothSeams, RefiningANetworkDoesNotLockItsSeams) {
  const Model ball = models::ball(1);
  std::vector<double> errors;
  for (const int spans : {4, 8}) {
    FitProblem problem{{},
                       adjacency_of(6, ball.seams),
                       std::vector<Vec2>(6, {1.5, 1.5}),
                       std::vector<Breaks>(6, {even_breaks(spans), even_breaks(spans)})};
    for (int i = 0; i < 12000; ++i) {
      const Place place{i % 6, {random_unit(i, 1), random_unit(i, 2)}};
      problem.samples.push_back({evaluate(ball.faces[place.face].surface, place.uv).normalized(), place});
    }
    problem.make_space = smooth_network_space(ball.seams, find_nodes(6, ball.seams, problem.samples));
    Fitter fitter(std::move(problem), {.tolerance = 0.1, .smoothing = 0.01}, silent);
    fitter.settle(3);
    errors.push_back(largest_residual(fitter));
  }
  EXPECT_LT(errors[0], 2e-3);
  EXPECT_GT(errors[0] / errors[1], 5);
}

TEST(Deviation, TheNeededToleranceIsAnExactOrderStatistic) {
  std::vector<double> distances(50000);
  for (std::size_t i = 0; i < distances.size(); ++i) distances[i] = static_cast<double>(i * 7919 % distances.size());
  for (const double share : {0.0, 0.01, 0.3, 0.99}) {
    const Deviation deviation = summarize(distances, 1, share);
    EXPECT_EQ(deviation.needed_tolerance, 49999 - std::round(50000 * share));
    EXPECT_EQ(deviation.max, 49999);
  }
}

TEST(Trim, CurvesClipNoPointStayCloseAndBreakAtCorners) {
  const auto flat_shape = [](double u, double v) { return Vec3(u, v, 0); };
  const auto keep = [](double u, double v) {
    return std::max(std::abs(u - 0.5), std::abs(v - 0.5)) < 0.45 && std::min(u, v) < 0.6 &&
           std::hypot(u - 0.3, v - 0.3) > 0.12;
  };
  const Surface plane = models::surface_near(flat_shape, uniform_knots(1, 1), uniform_knots(1, 1));
  for (unsigned seed = 1; seed <= 3; ++seed) {
    std::vector<Vec2> flat;
    for (const Vec3& point : shapes::cloud(flat_shape, 50000, keep, seed).points) flat.emplace_back(point.head<2>());
    std::vector<FlatRegion> regions = flat_regions(cover_points(flat, 0), flat, 0);
    widen_to_include(regions, flat, 0);
    const Face face = trim(plane, regions, {.extent = {1, 1}, .tolerance = 0.001})->faces.at(0);
    ASSERT_EQ(face.loops.size(), 2);
    EXPECT_EQ(face.loops[0].size(), 6);
    const TrimRegion region(face);
    EXPECT_EQ(std::ranges::count_if(flat, [&](const Vec2& point) { return !region.contains(point); }), 0);
    for (const Curve2& curve : face.loops[1])
      for (const double t : breakpoints(curve.knots))
        EXPECT_NEAR((evaluate(curve, t) - Vec2(0.3, 0.3)).norm(), 0.12, 0.005);
    EXPECT_EQ(trim(plane, regions, {.extent = {1, 1}, .tolerance = 0.001, .fill_holes = true})->faces[0].loops.size(),
              1);
  }
}

TEST(Trim, ACaveInTheOutlineIsNotFollowed) {
  Polygon square_path;
  for (int i = 0; i < 400; ++i)
    square_path.points.push_back(from_side_frame(i / 100, {i % 100 / 100.0, 0.003 * random_unit(i)}));
  square_path.points.insert(square_path.points.begin() + 51,
                            {{0.49, 0.02}, {0.48, 0.04}, {0.505, 0.05}, {0.53, 0.04}, {0.52, 0.02}});
  const Surface plane =
      models::surface_near([](double u, double v) { return Vec3(u, v, 0); }, uniform_knots(1, 1), uniform_knots(1, 1));
  const Trimmed trimmed = *trim(plane, {{square_path}}, {.extent = {1, 1}, .tolerance = 0.001});
  EXPECT_EQ(trimmed.straight_loops, 0);
  EXPECT_EQ(trimmed.faces[0].loops[0].size(), 4);
}

TEST(Deviation, FiguresOfKnownDistances) {
  const Deviation deviation = summarize(std::vector<double>{3, 0, 4, 1, 2}, 2, 0.2);
  EXPECT_DOUBLE_EQ(deviation.mean, 2);
  EXPECT_DOUBLE_EQ(deviation.rms, std::sqrt(6));
  EXPECT_EQ(deviation.max, 4);
  EXPECT_EQ(deviation.within_pct, 60);
  EXPECT_EQ(deviation.needed_tolerance, 3);
}

}  // namespace
}  // namespace nurbify
