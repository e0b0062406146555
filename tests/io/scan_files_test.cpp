#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <random>

#include "core/output_file.h"
#include "core/parallel.h"
#include "fuzz/check_reader.h"
#include "io/checks.h"
#include "mesh/topology.h"
#include "support/sample_containers.h"
#include "support/scratch_folder.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string widened(const std::string& text, const std::string& before, const std::string& after) {
  std::string wide;
  for (const char c : text) wide.append(before).append(1, c).append(after);
  return wide;
}

class EachFormat : public testing::TestWithParam<int> {
 protected:
  void expect_pyramid(const std::string& content, const std::string& name) const {
    const auto [scan, format, warnings, unit, reading] = parse_scan(content, name);
    const Scan truth = samples::pyramid();
    EXPECT_EQ(format, file.format);
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_TRUE(file.format.ends_with("STL") ? std::ranges::is_permutation(scan.points, truth.points)
                                             : scan.points == truth.points);
    ASSERT_EQ(scan.triangles.size(), file.mesh ? 6 : 0);
    if (!file.mesh) return;
    EXPECT_DOUBLE_EQ(signed_volume(scan), signed_volume(truth));
    EXPECT_THAT(border_loops(scan), IsEmpty());
  }

  const samples::File file = samples::files()[GetParam()];
};
INSTANTIATE_TEST_SUITE_P(Samples, EachFormat, testing::Range<int>(0, samples::files().size()),
                         [](const auto& info) { return replaced(samples::files()[info.param].name, ".", "_"); });

TEST_P(EachFormat, IsKnownByItsContent) {
  for (const char* name : {file.name.c_str(), "scan", "scan.txt", "scan.ply"}) expect_pyramid(file.content, name);
  if (file.binary) return;
  for (const std::string& content :
       {replaced(file.content, "\n", "\r\n"), replaced(file.content, "\n", "\r"), replaced(file.content, " ", " \t"),
        "\xEF\xBB\xBF" + file.content, "\xFF\xFE" + widened(file.content, "", "\0"s), widened(file.content, "\0"s, ""),
        widened(file.content, "", "\0\0\0"s), replaced(file.content, ".25", ",25"), file.content + "\n\x1A",
        file.content.substr(0, file.content.size() - 1)})
    expect_pyramid(content, file.name);
}

TEST_P(EachFormat, SurvivesBeingCutAtEveryByte) {
  for (std::size_t size = 0; size < file.content.size(); ++size) {
    const std::string start = file.content.substr(0, size);
    ASSERT_TRUE(reads_or_refuses(start, file.name)) << size;
    if (file.binary && file.knows_its_length) {
      ASSERT_THROW(parse_scan(start, file.name), InputError) << size;
    }
  }
}

TEST_P(EachFormat, SurvivesMutation) {
  const std::string insertions[] = {"-1", "0", "4000000000", "99999999999999999999", "nan", "1e308",
                                    "\n", " ", "\"",         "\xFF\xFF\xFF\x7F",     "\0"s};
  std::mt19937 random(GetParam());
  for (int trial = 0; trial < 600; ++trial) {
    std::string content = file.content;
    for (int edit = 0; edit <= trial % 3; ++edit) {
      const std::size_t at = random() % content.size(), erased = random() % 4;
      if (random() % 2)
        content[at] = static_cast<char>(random());
      else
        content.replace(at, erased, insertions[random() % std::size(insertions)]);
    }
    ASSERT_TRUE(reads_or_refuses(content, file.name)) << content;
    ASSERT_TRUE(reads_or_refuses(samples::resealed(content, file.name), file.name)) << content;
  }
}

TEST(ReadScan, DropsAPileOfMissingReturns) {
  const ScratchFolder folder;
  const Scan cloud =
      shapes::transformed(shapes::cloud(shapes::sheet, 2000), Eigen::Affine3d(Eigen::Translation3d(0, 0, 900)));
  Scan piled{cloud.points};
  piled.points.insert(piled.points.begin() + 77, 300, Vec3::Zero());
  for (const char* name : {"a.ply", "a.xyz", "a.obj", "a.off"}) {
    write_scan(piled, folder / name);
    const ScanFile file = read_scan(folder / name);
    EXPECT_TRUE(file.scan.points == cloud.points) << name;
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("300 identical points at (0, 0, 0)")));
  }
}

TEST(ReadScan, WarnsOfTextThatEndsEarly) {
  for (const char* name : {"text.ply", "plain.off", "text.pcd", "scan.ptx", "scan.pts", "text.stl"}) {
    std::string content = sample(name);
    content.resize(content.rfind('\n', content.size() - 2) + 2);
    EXPECT_THAT(parse_scan(content, name).warnings, testing::Not(IsEmpty())) << name;
  }
}

TEST(ReadScan, DropsWhatIsNotFiniteOrNotUsed) {
  const ScanFile file =
      parse_scan("v 9 9 9\nv 0 0 0\nv -1.#IND 0 0\nv 1 0 0\nv 0 1 0\nf 2 4 5\nf 2 3 4\nf 2 2 4\n", "a.obj");
  EXPECT_THAT(file.scan.points, ElementsAre(Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0)));
  EXPECT_THAT(file.scan.triangles, ElementsAre(Triangle{0, 1, 2}));
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("1 point that is not finite"), HasSubstr("repeated corner"),
                                         HasSubstr("1 vertex that no face")));
}

TEST(ReadScan, CutsConcavePolygonsWithoutOverlap) {
  const Scan scan = parse_scan("OFF\n6 1 0\n2 0 0\n2 1 0\n1 1 0\n1 2 0\n0 2 0\n0 0 0\n6 0 1 2 3 4 5\n", "a.off").scan;
  EXPECT_DOUBLE_EQ(surface_area(scan), 3);
}

TEST(ReadScan, NamesTheCause) {
  const std::string ply = sample("text.ply"), stl = sample("binary.stl");
  expect_refusal("", "a.ply", "a.ply: the file is empty");
  expect_refusal("nan nan nan\n", "a.xyz", "finite");
  expect_refusal("Dear reader,\n", "a.xyz", "no rows of x, y and z");
  expect_refusal(replaced(ply, "0.75", "0.7x"), "a.ply", "a.ply, line 15: \"0.7x\" is not a number");
  expect_refusal(replaced(ply, "vertex 5", "vertex 100000001"), "a.ply", "beyond the limit");
  expect_refusal(replaced(ply, "vertex 5", "vertex 6"), "a.ply", "fewer vertices");
  expect_refusal(replaced(sample("plain.off"), "OFF5", "OFF6"), "a.off", "fewer vertices");
  expect_refusal(replaced(ply, "float z", "float w"), "a.ply", "lack an x, y or z");
  expect_refusal(replaced(sample("strips.ply"), "vertex 5", "vertex 90000000"), "a.ply", "cut short");
  expect_refusal(stl.substr(0, 80) + samples::bytes(std::endian::little, 4'000'000'000U) + stl.substr(84), "a.stl",
                 "cut short");
  expect_refusal(sample("mesh.obj") + "f 1 2 99\n", "a.obj", "vertex 99, but the file has 5");
  expect_refusal(sample("old.las").replace(104, 1, 1, '\x83'), "a.laz", "laszip");
  expect_refusal("ASTM-E57\1\0\0\0"s, "a.ply", "cut short");
  expect_refusal("PK\3\4", "a.3MF", "ZIP archive is damaged");
  expect_refusal("\x89PNG\r\n\x1A\n" + stl, "a.stl", "PNG");
  const ScratchFolder folder;
  EXPECT_THAT([&] { read_scan(folder / "a.ply"); }, refuses_with("a.ply: there is no such file"));
  EXPECT_THAT([&] { read_scan(folder / ""); }, refuses_with("folder"));
}

TEST(WriteScan, ReadsBackExactlyFromManyChunksOnAnyNumberOfThreads) {
  const ScratchFolder folder;
  const Scan mesh = shapes::transformed(shapes::sphere(1, 6), Eigen::Affine3d(Eigen::Translation3d(6e5, 5e6, 0)));
  const Scan cloud{mesh.points, {}, vertex_normals(mesh)};
  for (const std::string extension : {"ply", "obj", "OFF", "xyz", "csv"}) {
    for (const Scan* scan : {&mesh, &cloud}) {
      write_scan(*scan, folder / ("a." + extension));
      Scan read;
      with_threads(scan == &mesh ? 0 : 1, [&] { read = read_scan(folder / ("a." + extension)).scan; });
      EXPECT_TRUE(read.points == scan->points) << extension;
      EXPECT_TRUE(read.triangles == scan->triangles || extension == "xyz" || extension == "csv") << extension;
      EXPECT_TRUE(std::ranges::equal(read.normals, scan->normals, [](const Vec3& a, const Vec3& b) {
        return a.isApprox(b);
      })) << extension;
    }
  }
  EXPECT_THAT([&] { write_scan(cloud, folder / "a.stl"); }, refuses_with("only meshes"));
  EXPECT_THAT([&] { write_scan(cloud, folder / "a.e57"); }, refuses_with("must end in"));
}

TEST(WriteScan, KeepsTheShapeOfAFarPartInStl) {
  const ScratchFolder folder;
  for (const double offset : {0.0, 5e6}) {
    const Scan mesh = shapes::transformed(shapes::sphere(1, 2), Eigen::Affine3d(Eigen::Translation3d(offset, 0, 0)));
    write_scan(mesh, folder / "a.stl");
    const ScanFile file = read_scan(folder / "a.stl");
    EXPECT_EQ(file.format, offset == 0 ? "binary STL" : "text STL");
    EXPECT_EQ(file.scan.points.size(), mesh.points.size());
    EXPECT_NEAR(signed_volume(file.scan), signed_volume(mesh), 1e-6);
  }
}

TEST(OutputFile, ReplacesThroughALinkAndKeepsPermissions) {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  fs::permissions(folder.write("a", "old"), fs::perms::owner_all);
  fs::create_symlink("a", folder / "link");
  OutputFile file(folder / "link");
  file.write("new");
  EXPECT_EQ(folder.read("a"), "old");
  file.commit();
  EXPECT_EQ(folder.read("a"), "new");
  EXPECT_EQ(fs::status(folder / "a").permissions(), fs::perms::owner_all);
  EXPECT_EQ(folder.file_count(), 2);
  EXPECT_THAT([&] { check_writable(folder / "b/c"); }, refuses_with("there is no folder"));
  EXPECT_THAT([&] { check_writable(folder / "."); }, refuses_with("it is a folder"));
}

TEST(OutputFile, LeavesAllOldFilesIfOneWriteFails) {
  const ScratchFolder folder;
  rlimit before{};
  ::getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{100, before.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  const auto write_both = [&] {
    std::vector<OutputFile> files;
    files.emplace_back(folder.write("a", "old")).write("new");
    files.emplace_back(folder / "b").write(std::string(200, 'b'));
    OutputFile::commit(files);
  };
  ::setrlimit(RLIMIT_FSIZE, &small);
  const bool refused = testing::Value(write_both, refuses_with("cannot write"));
  ::setrlimit(RLIMIT_FSIZE, &before);
  EXPECT_TRUE(refused);
  EXPECT_EQ(folder.read("a"), "old");
  EXPECT_EQ(folder.file_count(), 1);
}

}  // namespace
}  // namespace nurbify
