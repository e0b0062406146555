#include "part/free_form/free_pieces.h"

#include <gtest/gtest.h>

#include "support/shapes.h"

namespace nurbify {
namespace {

TEST(FreePieces, AnOutlineIsSmoothedAlikeWhateverOtherRegionsThereAre) {
  const auto jagged = [](double u, double v) { return Vec3(u + 0.01 * std::sin(150 * v), v, 0); };
  LabelledMesh labelled{.mesh = shapes::mesh(jagged, {60, 60}), .blur = 0.05, .tolerance = 1e-3};
  labelled.sharp.resize(labelled.mesh.twins.size());
  const auto outline_beside = [&](double other_area) {
    labelled.regions = {{{.area = other_area}, {.area = 1, .free_form = true}},
                        std::vector(labelled.mesh.triangles.size(), 1)};
    std::vector<Vec3> points;
    for (const LabelChain& chain : find_label_chains(labelled.mesh, labelled.regions.of_triangle))
      for (const Piece& piece : free_pieces_of(labelled, chain))
        points.insert(points.end(), piece.guide.points.begin(), piece.guide.points.end());
    return points;
  };
  const std::vector<Vec3> outline = outline_beside(1);
  EXPECT_GT(outline.size(), 20);
  EXPECT_EQ(outline_beside(1e-8), outline);
}

}  // namespace
}  // namespace nurbify
