#include <fmt/core.h>

#include "core/random.h"
#include "io/checks.h"

namespace nurbify {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int columns = 30;

// A tilted, curved sheet, row by row.
std::vector<Vec3> sheet(int rows = 40) {
  std::vector<Vec3> points;
  for (int i = 0; i < rows * columns; ++i) {
    const int row = i / columns;
    const double u = 1.0 * row / rows, v = 1.0 * (i % columns) / columns;
    points.emplace_back(200 * u + 15 * v - 90.1, 120 * v - 9 * u - 50.2, 30 * std::sin(3 * u) * std::cos(2 * v) + 0.3);
  }
  return points;
}

// The pattern's arguments are x, y, z, the row, the column, the line, and a random share.
std::string table(const std::string& pattern, const std::vector<Vec3>& points = sheet()) {
  std::string text;
  for (int i = 0; i < points.size(); ++i)
    text += fmt::format(fmt::runtime(pattern + '\n'), points[i].x(), points[i].y(), points[i].z(), i / columns,
                        i % columns, i + 1, random_unit(i));
  return text;
}

ScanFile expect_points(const std::string& text, const std::vector<Vec3>& points = sheet(),
                       const ReadOptions& options = {}) {
  ScanFile file;
  EXPECT_NO_THROW(file = parse_scan(text, "a.txt", options)) << text.substr(0, 200);
  EXPECT_LT(distance_between(file.scan.points, points), 1e-3) << text.substr(0, 200);
  return file;
}

TEST(ReadTable, GivesTheSamePointsHoweverTheyWereSaved) {
  for (const char* table : {
           "1.5,-2,3\n1234.5,5,6.25\n",
           "1,5;-2;3\n1234,5;5;6,25\n",
           "1,5 -2 3\n1234,5 5 6,25\n",
           "\"1,5\",\"-2\",\"3\"\n\"1.234,5\",\"5\",\"6,25\"\n",
           "x,y,z\n1.5,-2,3\n\"1,234.5\",5,6.25\n",
           "sep=;\nHood, 3 of 4\n\nZ;Y;X\nmm;mm;mm\n3;\xE2\x88\x92"
           "2;1,5\n;;\n6,25;5;1\xC2\xA0"
           "234,5\n",
           "Point ID\tNote\tX [mm]\tY [mm]\tZ [mm]\n7\t\t1.5\t-2\t3\n9\ta b\t1234.5\t5\t6.25\nTotal\t\t1236\t3\t9.25\n",
           ",x,y,z\n0,1.5,-2,3\n1,1234.5,5,6.25\n",
           "x y z\n\"1\" 1.5 -2 3\n\"2\" 1234.5 5 6.25\n",
           "1 1.5 -2 3\n2 1234.5 5 6.25\n",
           "P1|1.5|-2|3\nP2|1234.5|5|6.25\n",
           "! Format = 'X %f Y %f Z %f'\nX 1.5 Y -2 Z 3\nX 1234.5 Y 5 Z 6.25\n",
           "//R,Z,X,Y\n9,3,1.5,-2\n9,6.25,1234.5,5\n",
           "Normals:0,Points:0,Points:1,Points:2\n1,1.5,-2,3\n1,1234.5,5,6.25\n",
           "Northing,Easting,Elevation\n-2,1.5,3\n5,1234.5,6.25\n",
           "[1.5, -2, 3],\n[1234.5, 5, 6.25]\n",
           "+1.5D+00   -2 3 # first\n\n% more\n 1.2345e3\t5 \t6.25\n",
           "2024 11 30\nx y z\n1.5 -2 3\n1234.5 5 6.25\n",
           "Point No Z Y X\n1 3 -2 1.5\n2 6.25 5 1234.5\n",
           "note,x,y,z\n\"two\nlines\",1.5,-2,3\n5\" gap,1234.5,5,6.25\n",
           "1.5,(2),3\n1234.5,5,6.25\n",
           "1,5;2-;3\n1234,5;\xEF\xBC\x95;6,25\n",
       })
    EXPECT_THAT(parse_scan(table, "a.csv").scan.points, ElementsAre(Vec3(1.5, -2, 3), Vec3(1234.5, 5, 6.25))) << table;
}

TEST(ReadTable, TellsNormalsFromColoursAndGridsFromIndices) {
  EXPECT_THAT(parse_scan("1 2 3.5 255 0 0 0 0.6 -0.8\n", "a.xyz").scan.normals, ElementsAre(Vec3(0, 0.6, -0.8)));
  EXPECT_THAT(parse_scan("1 2 3.5 1 0 0\n", "a.xyz").scan.normals, IsEmpty());
  EXPECT_EQ(parse_scan("0 0 0.5 0.1\n1 0 0.5 0.2\n2 0 0.5 0.3\n0 1 0.5 0.4\n", "a.xyz").scan.points[1],
            Vec3(1, 0, 0.5));
}

TEST(ReadTable, SaysWhatItSkipsOrCannotDecide) {
  EXPECT_THAT(parse_scan("1,2,3\n4,,6\n7,8,9\n1,NA,2\n3,4,5\n", "a.csv").warnings,
              ElementsAre(HasSubstr("2 rows without three numbers, first line 2")));
  expect_refusal("x,y,z\n1,5,2,25,3,5\n", "a.csv", "both decimal marks and delimiters");
  expect_refusal("1,05,-2,25,3,50\n", "a.csv", "both decimal marks and delimiters");
}

TEST(ReadTable, SkipsColumnsThatCountAndSaysWhichItTook) {
  for (const auto& [pattern, taken] : {std::pair{"{3} {4} {0} {1} {2}", "3, 4 and 5"},
                                       {"{4},{3},{0},{1},{2},120,121,122", "3, 4 and 5"},
                                       {"{3} {0} {1} {2}", "2, 3 and 4"},
                                       {"{3} {0} {1} {2} {6}", "2, 3 and 4"},
                                       {"{5} {0} {1} {2}", "2, 3 and 4"},
                                       {"{5}.0 {0} {1} {2}", "2, 3 and 4"},
                                       {"{5} {3} {4} {0} {1} {2}", "4, 5 and 6"},
                                       {"1 {3} {4} {0} {1} {2} 0 0.6 -0.8", "4, 5 and 6"},
                                       {"P{5} {0} {1} {2}", "2, 3 and 4"}})
    EXPECT_THAT(expect_points(table(pattern)).reading, ElementsAre(HasSubstr(taken))) << pattern;
  EXPECT_THAT(expect_points(table("{0} {1} {2} {3} {4}")).reading, IsEmpty());
}

TEST(ReadTable, JudgesACounterByAllOfALongFile) {
  const std::vector<Vec3> points = sheet(1500);
  expect_points(table("{3} {0:.4f} {1:.4f} {2:.4f}", points), points);
}

TEST(ReadTable, TakesTheStationOfASectionForACoordinate) {
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<Vec3> points = sheet();
    for (int i = 0; i < points.size(); ++i) points[i][axis] = 5 * (i / columns);  // NOLINT(bugprone-integer-division)
    expect_points(table("{3} {0} {1} {2}", points), points);
  }
}

TEST(ReadTable, KeepsWholeCoordinatesOfAGrid) {
  std::vector<Vec3> points = sheet();
  for (int i = 0; i < points.size(); ++i)
    points[i].head<2>() = Eigen::Vector2i(i / columns, i % columns).cast<double>();
  for (const char* rest : {"", " {6}", " 200 100 50", " 0 0.6 -0.8", " 0 0.6 -0.8 {6}"})
    EXPECT_THAT(expect_points(table(std::string("{0} {1} {2}") + rest, points), points).warnings, IsEmpty()) << rest;
}

TEST(ReadTable, NamesBothReadingsWhereEitherIsPlausible) {
  const std::string with_intensity = table("{3} {1} {2} {6}"), by_tens = table("{3}0 {0} {1} {2}");
  for (const std::string& text : {with_intensity, by_tens})
    expect_refusal(text, "a.txt", "--columns 1,2,3 for the one, or --columns 2,3,4 for the other");
  expect_points(by_tens, sheet(), {.columns = {{2, 3, 4}}});
  expect_points("x y z w\n" + table("{2} {6} {0} {1}"), sheet(), {.columns = {{3, 4, 1}}});
  expect_refusal(by_tens, "a.txt", "no rows with numbers in columns 2, 3 and 5", {.columns = {{2, 3, 5}}});
  for (const ReadOptions& options :
       {ReadOptions{.columns = {{0, 1, 2}}}, {.columns = {{1, 2, 2}}}, {.grid = {{1, 0}}}, {{{1, 2, 3}}, {{1, 1}}}})
    EXPECT_THROW(check_options(options), InputError);
  EXPECT_THAT(parse_scan(sample("text.ply"), "a.ply", {.grid = {{1, 1}}}).warnings,
              ElementsAre(HasSubstr("--grid is for tables")));
}

TEST(ReadTable, SkipsNumbersOfAnotherWidthAboveIt) {
  EXPECT_THAT(expect_points("900 1 0 4 255 255 0 255\n\n1200\n" + table("{} {} {}")).warnings,
              ElementsAre(HasSubstr("1 line of numbers above the table")));
  expect_points("1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n" + table("{} {} {}"));
  expect_points("0.5 0.5 0.5\n" + table("{} {} {} {} {}"));
  expect_points("-90 -60 -30 125 70 31\n" + table("{3} {0} {1} {2}"));
}

TEST(ReadTable, GoesByTheLettersOfALog) {
  for (const char* pattern : {"X{:.4f} Y{:.4f} Z{:.4f}", "N{5} G01 X{0:+.4f} Y{1:+.4f} Z{2:+.4f} F100",
                              "G1X{:.4f}Y{:.4f}Z{:.4f}E0.5", "12:30:05 hit {5} z={2:e}, x={0:e}, y={1:e} dx=0.1",
                              "{5} {3} {6} Y: {1} X: {0} Z: {2} max 3", "Z {2} X {0} Y {1}"})
    expect_points("(probe run)\nG90 G21\n" + table(pattern) + "M30\n");
  expect_points(replaced(table("X{:.4f};Y{:.4f};Z{:.4f}"), ".", ","));
  EXPECT_THAT(expect_points("G0 Z50\n" + table("X{:f} Y{:f} Z{:f}")).warnings,
              ElementsAre(HasSubstr("1 line without all")));
  expect_refusal("G91\n" + table("X{:f} Y{:f} Z{:f}"), "a.nc", "line 1: relative coordinates");
  expect_refusal(table("nominal X1 Y2 Z3 actual X{:f} Y{:f} Z{:f}"), "a.txt", "twice");
}

TEST(ReadTable, PartsNumbersThatTouch) {
  for (const char* pattern : {"{: .6E}{: .6E}{: .6E}", "{:+.4f}{:+.5f}{:+.6f}", "{:.4f}{:.4f}{:.4f}",
                              "{:.7E}{:.7E}{:.7E}", "{5:5}{0: .4f}{1: .4f}{2: .4f}"})
    expect_points(table(pattern));
  expect_points(table("2024-11-30 30.11.2024 {} {} {}"));
}

TEST(ReadTable, ReadsAMatrixOfHeightsOnlyWithItsSpacing) {
  for (const int width : {6, 20, 300}) {
    for (const bool rough : {false, true}) {
      if (rough && width < 10) continue;  // nothing tells that from a table of random points
      std::string plain, labelled = "y\\x";
      std::vector<Vec3> points;
      for (int j = 0; j < width; ++j) labelled += fmt::format(";{}", 100 + j);
      for (int i = 0; i < 25; ++i) {
        labelled += fmt::format("\n{}", 50 + 2 * i);
        for (int j = 0; j < width; ++j) {
          points.emplace_back(0.5 * j, 2 * i,
                              rough ? random_unit(points.size()) : std::sin(i / 3.0) + std::cos(j / 9.0));
          plain += fmt::format("{:.4f},{}", points.back().z(), j + 1 < width ? "" : "\n");
          labelled += fmt::format(";{:.4f}", points.back().z());
        }
      }
      for (const std::string& text : {"Profile,7\n" + plain, labelled}) {
        expect_refusal(text, "a.csv", "give --grid DX[,DY] with the spacing, or --columns");
        expect_points(text, points, {.grid = {{0.5, 2}}});
      }
    }
  }
  const ScanFile holed = parse_scan("1,2,3,4\n5,,NaN,8\n9,8,7,\n", "a.csv", {.grid = {{1, 1}}});
  EXPECT_EQ(holed.scan.points[5], Vec3(3, 1, 8));
  EXPECT_THAT(holed.warnings, ElementsAre("skipped 3 cells without a height"));
  expect_refusal("1 2 3 4\n5 6 7\n9 8 7 6\n", "a.txt", "line 2: the row does not have the 4", {.grid = {{1, 1}}});
  expect_points(table("{0} {1} {2} 200 190 180 0 0.6 -0.8 {6} {6} {6}"));
}

}  // namespace
}  // namespace nurbify
