// The flags that say how a scan is read and where its model lies.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "support/sample_containers.h"
#include "support/sample_files.h"

namespace nurbify {
namespace {

using testing::HasSubstr;

TEST_F(Command, EachCommandTakesColumnsAndNamesThem) {
  ASSERT_EQ(run("sed 's/^/0.5 /' sheet.xyz > wide.xyz"), 0);
  for (const std::string command : {"info wide.xyz", "fit wide.xyz -o a.step", "compare wide.xyz a.step",
                                    "clean wide.xyz -o a.ply", "parameterize wide.xyz -o a.csv"}) {
    EXPECT_EQ(run("nurbify " + command + " --columns 2,3,4"), 0) << err;
    EXPECT_THAT(out, HasSubstr("took columns 2, 3 and 4")) << command;
    EXPECT_EQ(run("nurbify " + command + " --grid 0"), 2);
    EXPECT_THAT(err, HasSubstr("--grid must be"));
  }
  EXPECT_EQ(read_scan(folder / "a.ply").scan.points, read_scan(folder / "sheet.xyz").scan.points);
}

TEST_F(Command, TakesAFilesOwnUnitUnlessOneIsGiven) {
  samples::E57Scan scan{
      "<cartesianX type='Float'/><cartesianY type='Float'/><cartesianZ type='Float'/>", {"", "", ""}, 2000};
  for (const Vec3& point : shapes::cloud(shapes::sheet, 2000).points)
    for (int k = 0; k < 3; ++k) scan.streams[k] += samples::bytes(std::endian::little, point[k] / 1000);
  folder.write("scan.e57", samples::e57({scan}));
  for (const char* command : {"info scan.e57", "fit scan.e57 -o a.step", "compare scan.e57 a.step"}) {
    ASSERT_EQ(run(fmt::format("nurbify {} --json -", command)), 0) << err;
    EXPECT_EQ(nlohmann::json::parse(out)["units"], "m");
    EXPECT_EQ(err, "");
  }
  ASSERT_EQ(run("nurbify fit scan.e57 -o a.step --units in --json -"), 0) << err;
  EXPECT_EQ(nlohmann::json::parse(out)["units"], "in");
}

TEST_F(Command, GivesTheMotionToTheOrigin) {
  for (const char* command : {"fit sheet.xyz -o a.step", "compare sheet.xyz a.step"}) {
    ASSERT_EQ(run(fmt::format("nurbify {} --origin -10,20,30 --json -", command)), 0) << err;
    EXPECT_EQ(nlohmann::json::parse(out)["transform"],
              nlohmann::json({1, 0, 0, 10, 0, 1, 0, -20, 0, 0, 1, -30, 0, 0, 0, 1}));
  }
  EXPECT_EQ(run("nurbify fit sheet.xyz -o a.step --origin middle"), 2);
}

}  // namespace
}  // namespace nurbify
