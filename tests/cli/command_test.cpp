// The command's contract: exit codes, streams, and what happens to files.
#include <nlohmann/json.hpp>

#include "cli/command.h"

namespace nurbify {
namespace {

using testing::HasSubstr;

TEST_F(Command, FitsWithNoOptionsAndWritesEveryFormat) {
  ASSERT_EQ(run("nurbify fit sheet.xyz -o a.step -o a.igs -o a.stl -o a.obj -o a.ply"), 0) << err;
  EXPECT_THAT(out, HasSubstr("one patch"));
  EXPECT_THAT(out, HasSubstr("met:"));
  EXPECT_EQ(err, "");
  EXPECT_THAT(folder.read("a.step"), HasSubstr("B_SPLINE_SURFACE_WITH_KNOTS"));
  EXPECT_EQ(folder.file_count(), 7);
  ASSERT_EQ(run("nurbify fit sheet.xyz -o fine.stl --mesh-tolerance 0.002 --quiet"), 0);
  EXPECT_EQ(out, "");
  EXPECT_GT(folder.read("fine.stl").size(), 4 * folder.read("a.stl").size());
}

TEST_F(Command, ABaseSurfaceIsAmongTheFilesThatAreNamed) {
  EXPECT_EQ(run("nurbify parameterize sheet.xyz -o a.csv --parameterization coons --base-surface base.step"), 0) << err;
  EXPECT_THAT(out, testing::ContainsRegex("Wrote +a.csv\nWrote +base.step"));
}

TEST_F(Command, JsonOnStandardOutputIsAllThatIsThere) {
  ASSERT_EQ(run("nurbify fit -o a.step sheet.xyz --json - --tolerance 0.05% --units in"), 0) << err;
  const auto json = nlohmann::json::parse(out);
  for (const char* key :
       {"points", "points_used", "diagonal", "shape", "parameterization", "faces", "control_points", "crease_edges",
        "tolerance", "within_pct", "mean", "rms", "max", "parametric_mean", "seconds", "warnings"})
    EXPECT_TRUE(json.contains(key)) << key;
  EXPECT_DOUBLE_EQ(json["tolerance"], 0.0005 * json["diagonal"].get<double>());
  EXPECT_THAT(folder.read("a.step"), HasSubstr("INCH"));
  ASSERT_EQ(run("nurbify info sheet.xyz --json info.json"), 0);
  EXPECT_EQ(nlohmann::json::parse(folder.read("info.json"))["points"], 4000);
}

TEST_F(Command, ProgressIsLinesOnStandardErrorEvenWhenQuiet) {
  ASSERT_EQ(run("nurbify fit sheet.xyz -o a.step --progress --quiet"), 0);
  EXPECT_EQ(out, "");
  EXPECT_THAT(err, testing::MatchesRegex("(progress: [^\r\n]+\n){3,}"));
}

TEST_F(Command, AMissedToleranceIsStatusThreeWithAModelAndAdvice) {
  EXPECT_EQ(run("nurbify fit sheet.xyz -o old.step --control-points 4x4 --tolerance 0.001"), 3);
  EXPECT_THAT(err, HasSubstr("more --control-points"));
  EXPECT_THAT(folder.read("old.step"), HasSubstr("ISO-10303-21"));
}

TEST_F(Command, BadInputIsStatusTwoWithOneLineAndTouchesNothing) {
  folder.write("empty.ply", "");
  folder.write("two.xyz", "0 0 0\n1 0 0\n");
  for (const auto& [arguments, cause] :
       std::vector<std::pair<std::string, std::string>>{{"missing.ply", "missing.ply"},
                                                        {"empty.ply", "empty.ply"},
                                                        {"two.xyz", "two.xyz: the scan has 2 point"},
                                                        {"sheet.xyz --tolerance -1", "--tolerance"},
                                                        {"sheet.xyz --tolerance nan", "--tolerance"},
                                                        {"sheet.xyz --shape blob", "auto, patch, tube, network"},
                                                        {"sheet.xyz --degree 3x", "--degree"},
                                                        {"sheet.xyz --axis 0,0,0", "--axis"},
                                                        {"sheet.xyz --frobnicate", "--frobnicate"},
                                                        {"sheet.xyz -o model.dwg", "model.dwg"},
                                                        {"sheet.xyz -o nowhere/model.step", "nowhere"},
                                                        {"sheet.xyz --json nowhere/figures.json", "nowhere"},
                                                        {"sheet.xyz --json sheet.xyz", "replace the scan"}}) {
    EXPECT_EQ(run("nurbify fit -o old.step " + arguments), 2) << arguments;
    EXPECT_THAT(err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(err, '\n'), 1) << err;
    EXPECT_EQ(folder.read("old.step"), "yesterday's work");
    EXPECT_EQ(folder.file_count(), 4);
  }
}

TEST_F(Command, AFileThatCannotBeWrittenWholeLeavesTheOldOne) {
  EXPECT_NE(run("ulimit -f 4; nurbify fit sheet.xyz -o old.step"), 0);
  EXPECT_THAT(err, HasSubstr("old.step"));
  EXPECT_EQ(folder.read("old.step"), "yesterday's work");
  EXPECT_EQ(folder.file_count(), 2);
}

TEST_F(Command, AFullDiskLeavesEveryOldFile) {
  EXPECT_EQ(run("ln -s /dev/full full.igs; nurbify fit sheet.xyz -o old.step -o full.igs"), 2);
  EXPECT_EQ(err, "nurbify: cannot write full.igs: the disk is full\n");
  EXPECT_EQ(folder.read("old.step"), "yesterday's work");
  EXPECT_EQ(folder.file_count(), 3);
}

TEST_F(Command, AnUnwritableFolderIsRefusedBeforeTheScanIsRead) {
  // Not even root can make a file there.
  EXPECT_EQ(run("nurbify fit missing.xyz -o /sys/model.step"), 2);
  EXPECT_THAT(err, HasSubstr("cannot write /sys/model.step: its folder is read-only"));
}

TEST_F(Command, RunningOutOfMemoryAtAnyPointIsSaidAndLeavesTheOldFile) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer needs terabytes of address space";
#endif
  write_scan(shapes::mesh(shapes::torus, {60, 30, true, true}), folder / "ring.ply");
  int failures = 0, status = -1;
  for (int megabytes = 100; megabytes < 4000 && status != 0; megabytes += 10 + megabytes / 20) {
    const std::string limited = "ulimit -v " + std::to_string(1024 * megabytes) + "; timeout -s KILL 120 nurbify ";
    const int start = run(limited + "--version");
    ASSERT_NE(start, 128 + 9) << "it hangs at " << megabytes << " MB";
    if (start != 0) continue;  // its libraries do not even load
    status = run(limited + "fit ring.ply -o old.step -t 0.5 --shape network --threads 2");
    if (status == 0) break;
    ++failures;
    ASSERT_EQ(status, 1) << megabytes << " MB: " << err;
    EXPECT_THAT(err, HasSubstr("out of memory"));
    EXPECT_EQ(folder.read("old.step"), "yesterday's work");
    EXPECT_EQ(folder.file_count(), 3);
  }
  EXPECT_EQ(status, 0);
  EXPECT_GT(failures, 2);
}

TEST_F(Command, AnInterruptLeavesTheOldFile) {
  // Opening the pipe for writing waits until the command is reading it, so the signal cannot come too early or late.
  EXPECT_EQ(run("mkfifo pipe.xyz; nurbify fit pipe.xyz -o old.step & { kill $!; cat sheet.xyz; } >pipe.xyz; wait $!"),
            128 + SIGTERM);
  EXPECT_THAT(err, HasSubstr("interrupted"));
  EXPECT_EQ(folder.read("old.step"), "yesterday's work");
}

TEST_F(Command, AnInterruptEndsAStageThatNeverReports) {
  // The pipe stays open and empty until the command has ended.
  EXPECT_EQ(run("mkfifo pipe.xyz; nurbify fit pipe.xyz -o old.step & { kill $!; wait $!; } >pipe.xyz"), 128 + SIGTERM);
  EXPECT_EQ(err, "nurbify: interrupted; nothing was written\n");
  EXPECT_EQ(folder.read("old.step"), "yesterday's work");
}

TEST_F(Command, TheExamplesFit) {
  ASSERT_EQ(run("make_example femur femur.stl 20000 && nurbify fit femur.stl -o femur.step"), 0) << err;
  EXPECT_THAT(folder.read("femur.step"), HasSubstr("MANIFOLD_SOLID_BREP"));
  ASSERT_EQ(run("make_example fender fender.xyz && nurbify fit fender.xyz -o fender.step"), 0) << err;
  EXPECT_THAT(out, HasSubstr("1 hole"));
}

}  // namespace
}  // namespace nurbify
