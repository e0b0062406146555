#include "fit/smooth_seams.h"

#include <gtest/gtest.h>

#include "core/random.h"
#include "fit/problems.h"
#include "support/models.h"
#include "support/seam_checks.h"

namespace nurbify {
namespace {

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

}  // namespace
}  // namespace nurbify
