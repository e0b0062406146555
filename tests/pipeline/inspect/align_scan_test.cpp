#include "pipeline/checks.h"
#include "support/drawn.h"
#include "support/scanner.h"
#include "support/solids.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

class AlignScan : public testing::Test {
 protected:
  static constexpr Scanner scanner{.spacing = 6e-3, .noise = 3e-4};
  const Model model = fit(shapes::random_solid(1, 3)).model;
  const Scan scan = sampled(tessellate(model, 0.002), scanner);
  const Box3 box = bounding_box(scan.points);
  const double noise = scanner.noise * box.diagonal().norm();

  /// Returns the warnings.
  std::vector<std::string> expect_found(const Scan& seen, unsigned seed) const {
    const Eigen::Affine3d pose = shapes::random_motion(seed);
    const CompareResult result = compare(shapes::transformed(seen, pose), model, {.align = true});
    const Eigen::Affine3d back(Eigen::Matrix4d(result.transform.value_or(RigidMotion::Identity())));
    for (const Vec3& corner : {box.min(), box.max()}) EXPECT_LT((back * pose * corner - corner).norm(), noise) << seed;
    return result.warnings;
  }
};

TEST_F(AlignScan, AnyPoseIsFound) {
  for (const unsigned seed : {1, 2, 3}) EXPECT_THAT(expect_found(scan, seed), testing::IsEmpty());
}

TEST_F(AlignScan, APieceOfThePartOnATableIsEnough) {
  Scan seen = scan;
  std::erase_if(seen.points, [&](const Vec3& point) { return point.z() < box.min().z() + 0.4 * box.sizes().z(); });
  const auto table = [&](double u, double v) {
    return Vec3(box.min() + Vec3(1.4 * u - 0.2, 1.4 * v - 0.2, 0).cwiseProduct(box.sizes()));
  };
  EXPECT_THAT(expect_found(shapes::joined(seen, shapes::cloud(table, static_cast<int>(seen.points.size()))), 4),
              Contains(HasSubstr("a table")));
}

TEST_F(AlignScan, TheUnitThatWouldMatchIsNamed) {
  const Scan inches = shapes::transformed(scan, shapes::random_motion(5, 1 / 25.4));
  EXPECT_THAT([&] { compare(inches, model, {.align = true}); },
              testing::ThrowsMessage<InputError>(HasSubstr("--units in")));
}

TEST(AlignSymmetricScan, AnotherPoseThatFitsIsReported) {
  const Model block = drawn::block_with_t_junctions();
  const Scan scan = shapes::transformed(sampled(tessellate(block, 0.002), {}), shapes::random_motion(6));
  const CompareResult result = compare(scan, block, {.align = true});
  EXPECT_LT(result.deviation.rms, 1.1 * Scanner().noise * Vec3(40, 30, 20).norm());
  EXPECT_THAT(result.warnings, Contains(HasSubstr("another pose")));
}

TEST(FaceDeviations, TheFaceThatStandsOffComesFirst) {
  const Model block = drawn::drilled_block();
  Scan scan = sampled(tessellate(block, 0.002), {.spacing = 0.01, .noise = 0});
  const double top = bounding_box(scan.points).max().z();
  for (Vec3& point : scan.points) point.z() += point.z() > top - 1e-6 ? 0.3 : 0;
  const CompareResult result = compare(scan, block);
  ASSERT_EQ(result.face_deviations.size(), block.faces.size());
  EXPECT_NEAR(result.face_deviations[0].mean, 0.3, 0.01);
  EXPECT_LT(result.face_deviations[1].rms, 0.05);
}

}  // namespace
}  // namespace nurbify
