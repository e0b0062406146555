// The clean command.
#include "cli/command.h"

namespace nurbify {
namespace {

using testing::HasSubstr;

TEST_F(Command, CleanRunsTheChosenStepsAndSaysSo) {
  ASSERT_EQ(run("nurbify clean sheet.xyz -o a.ply --denoise --radius 5 --mesh --json -"), 0) << err;
  EXPECT_THAT(out, HasSubstr("\"radius\": 5.0"));
  EXPECT_THAT(out, HasSubstr("built a mesh"));
  EXPECT_GT(read_scan(folder / "a.ply").scan.triangles.size(), 5000);
  ASSERT_EQ(run("nurbify clean a.ply -o b.obj --smooth-boundary --corners '0,0,0; 100,0,0' --threads 1"), 0) << err;
  EXPECT_THAT(out, HasSubstr("smoothed 1 outline"));
  ASSERT_EQ(run("nurbify clean a.ply -o c.off --quiet"), 0);
  EXPECT_EQ(out, "");
}

TEST_F(Command, CleanRefusesBadUsageAndWritesNothing) {
  for (const std::string arguments : {"-o old.step", "-o sheet.xyz", "-o a.ply --radius 2", "-o a.ply --corners 1,2,3",
                                      "-o a.ply --smooth-boundary --corners '1,2;3'", "-o a.ply --denoise --radius 0"})
    EXPECT_EQ(run("nurbify clean sheet.xyz " + arguments), 2) << arguments;
  EXPECT_EQ(folder.file_count(), 2);
  EXPECT_EQ(folder.read("old.step"), "yesterday's work");
}

}  // namespace
}  // namespace nurbify
