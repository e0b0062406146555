#include "support/voxels.h"

#include "clean/voxels/smooth_voxels.h"
#include "mesh/topology.h"
#include "pipeline/checks.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

const Vec3 volume_centre(16.3, 15.8, 16.1);

Vec3 egg(double u, double v) {
  const double turn = 2 * pi * u, height = 2 * v - 1, radius = std::sqrt(1 - square(height));
  return volume_centre + Vec3(11 * radius * std::cos(turn), 9 * radius * std::sin(turn), 14 * height);
}

bool is_in_egg(const Vec3& point) { return (point - volume_centre).cwiseQuotient(Vec3(11, 9, 14)).norm() < 1; }

const Eigen::AngleAxisd ring_tilt(0.4, Vec3::UnitX());

Vec3 thin_ring(double u, double v) {
  const double out = 11 + 2.5 * std::cos(2 * pi * v);
  return volume_centre +
         ring_tilt * Vec3(out * std::cos(2 * pi * u), out * std::sin(2 * pi * u), 2.5 * std::sin(2 * pi * v));
}

bool is_in_ring(const Vec3& point) {
  const Vec3 own = ring_tilt.inverse() * (point - volume_centre);
  return std::hypot(own.head<2>().norm() - 11, own.z()) < 2.5;
}

double rms_from_truth(const FitResult& result, const shapes::Shape& truth, const Eigen::Affine3d& pose) {
  return true_deviation(result.model, shapes::transformed(shapes::cloud(truth, 2000), pose)).rms;
}

TEST(Voxels, TerracesAndThickSlicesGiveTheSmoothShapeInAnyPose) {
  const Eigen::Affine3d pose = shapes::random_motion(3, 0.5);
  for (const Vec3& steps : {Vec3(1, 1, 1), Vec3(0.6, 0.6, 1.4)}) {
    const FitResult result = fit(shapes::transformed(shapes::voxel_mesh(is_in_egg, 33, steps, true), pose));
    ASSERT_EQ(result.recognised.size(), 1);
    EXPECT_THAT(result.recognised[0], testing::HasSubstr(steps.z() > 1 ? "0.3 x 0.3 x 0.7" : "0.5 x 0.5 x 0.5"));
    EXPECT_THAT(summary(result), testing::HasSubstr("Recognised voxels"));
    EXPECT_TRUE(result.tolerance_met);
    EXPECT_LT(rms_from_truth(result, egg, pose) / 0.5, 0.1 * std::cbrt(steps.prod()));
    EXPECT_NEAR(exported(result).volume() / (4 * pi / 3 * 11 * 9 * 14 / 8), 1, 0.01);
  }
}

TEST(Voxels, CubesKeepTheirHandleAndDoNotShrink) {
  const Eigen::Affine3d pose = shapes::random_motion(4);
  const FitResult result = fit(shapes::transformed(shapes::voxel_mesh(is_in_ring, 33, Vec3::Ones()), pose));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LT(rms_from_truth(result, thin_ring, pose), 0.2);
  const ImportedModel solid = exported(result);
  EXPECT_EQ(solid.euler_number(), 0);
  EXPECT_NEAR(solid.volume() / (2 * pi * 11 * pi * square(2.5)), 1, 0.04);
}

TEST(Voxels, AStrutOfVoxelsThatShareOnlyEdgesStaysAHandle) {
  const auto flat_with_strut = [](const Vec3& point) {
    return std::hypot((point - volume_centre).head<2>().norm() - 11, point.z() - 16) < 3.5 ||
           (point.z() == 16 && point.x() == point.y() && std::abs(point.x() - 16) < 8);
  };
  const std::optional<VoxelGrid> grid = find_voxel_grid(shapes::voxel_mesh(flat_with_strut, 33, Vec3::Ones()));
  ASSERT_TRUE(grid);
  const HalfEdgeMesh smooth = *smooth_voxels(*grid);
  EXPECT_FALSE(find_non_manifold(smooth).any());
  EXPECT_TRUE(is_closed(smooth));
  EXPECT_EQ(handle_count(smooth), 2);
}

TEST(Voxels, DrawnStepsAndSmoothMeshesAreNoVoxels) {
  const auto pyramid = [](const Vec3& point) {
    return point.z() > 0 && (point.head<2>() - Vec2(16, 16)).lpNorm<Eigen::Infinity>() < 9 - point.z();
  };
  const FitResult result = fit(shapes::voxel_mesh(pyramid, 33, Vec3::Ones()));
  EXPECT_TRUE(result.recognised.empty());
  EXPECT_EQ(result.model.faces.size(), 5 * 8 + 1);
  EXPECT_LT(result.deviation.max, 1e-9);
  EXPECT_FALSE(find_voxel_grid(shapes::sphere(10, 4)));
}

TEST(Voxels, AGivenToleranceWins) {
  const Scan scan = shapes::voxel_mesh(is_in_egg, 33, Vec3::Constant(2), true);
  const FitResult fine = fit(scan, {.tolerance = Length{0.3}}), loose = fit(scan, {.tolerance = Length{1.5}});
  EXPECT_THAT(fine.recognised, testing::ElementsAre(testing::HasSubstr("asks for their steps")));
  EXPECT_THAT(loose.recognised, testing::ElementsAre(testing::HasSubstr("smooth shape")));
  EXPECT_TRUE(fine.tolerance_met && loose.tolerance_met);
  EXPECT_EQ(fine.tolerance, 0.3);
  EXPECT_EQ(loose.tolerance, 1.5);
}

}  // namespace
}  // namespace nurbify
