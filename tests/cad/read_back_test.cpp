#include "cad/read_back.h"

#include <gtest/gtest.h>

#include "cad/cad_model.h"
#include "nurbify/fit.h"
#include "support/solids.h"

namespace nurbify {
namespace {

TEST(ReadBack, APartOfVeryManyFacesIsReadInSmallShells) {
  // A boss that touches a notch makes the top face delicate, and studs make the faces many.
  const Scan studded = shapes::voxel_surface(34, [](int x, int y, int z) {
    return z == 0 ? x > 1 || y > 1 : z == 1 && x > 1 && y > 1 && x % 2 == 0 && y % 2 == 0;
  });
  const Brep brep = to_brep(fit(studded).model);
  ASSERT_EQ(brep.faces.size(), 8 + 5 * 16 * 16);

  std::vector<int> uses(brep.faces.size());
  for (const Brep::Shell& shell : in_small_shells(brep, 100)) {
    EXPECT_LE(shell.faces.size(), 100);
    for (const int face : shell.faces) ++uses[face];
  }
  EXPECT_EQ(uses, std::vector(uses.size(), 1));

  const CadModel cad(brep, Unit::millimetre, 0.01);
  EXPECT_TRUE(cad.flaws_on_reading().empty());
  const std::vector<Flaw> too_strict = cad.flaws_on_reading(0);
  ASSERT_EQ(too_strict.size(), 1);
  EXPECT_EQ(too_strict[0].faces.size(), brep.faces.size());
}

}  // namespace
}  // namespace nurbify
