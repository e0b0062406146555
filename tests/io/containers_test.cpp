// 3MF, glTF, E57 and VTK, beyond the plain pyramid that scan_files_test.cpp reads from each.
#include <fmt/core.h>

#include "core/geometry.h"
#include "io/checks.h"
#include "io/cloud/e57_pages.h"
#include "mesh/mesh.h"
#include "support/sample_containers.h"
#include "support/scratch_folder.h"

namespace nurbify {
namespace {

using namespace samples;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<Vec3> pyramid_at(const Eigen::Affine3d& placement) {
  std::vector<Vec3> points = pyramid().points;
  for (Vec3& point : points) point = placement * point;
  return points;
}

std::string package(const std::string& attributes, const std::string& objects,
                    const std::string& items = "<item objectid='1'/>") {
  return resealed(model_3mf(attributes, objects, items), ".3mf");
}

TEST(Read3mf, PlacesComponentsOfOtherPartsAndKeepsMirroredOnesFacingOut) {
  const std::string root = model_3mf("unit='centimeter' requiredextensions='p'",
                                     "<object id='1'><components><component p:path='/3D/a%20b.model' objectid='1' "
                                     "transform='0 1 0 -1 0 0 0 0 1 5 0 0'/></components></object>",
                                     "<item objectid='1' transform='1 0 0 0 1 0 0 0 -2 0 0 7'/>");
  const ScanFile file = parse_scan(
      zip({{"_rels/.rels", "<Relationships><Relationship Target='/Main.model' Type='x/3dmodel'/></Relationships>"},
           {"main.model", root},
           {"3D/a b.model", model_3mf("", pyramid_3mf(1), "")}}),
      "a");
  const Eigen::Affine3d placement = Eigen::Translation3d(0, 0, 7) * Eigen::Scaling(1.0, 1.0, -2.0) *
                                    Eigen::Translation3d(5, 0, 0) * Eigen::AngleAxisd(pi / 2, Vec3::UnitZ()) *
                                    Eigen::Scaling(0.1);
  EXPECT_LT(distance_between(file.scan.points, pyramid_at(placement)), 1e-10);
  EXPECT_NEAR(signed_volume(file.scan), 2e-3 * signed_volume(pyramid()), 1e-9);
  EXPECT_EQ(file.unit, Unit::centimetre);
}

TEST(Read3mf, KeepsTheTrueSizeUnlessAUnitIsGiven) {
  for (const auto& [name, unit, factor] : {std::tuple{"micron", Unit::millimetre, 1e-3},
                                           {"foot", Unit::inch, 12.0},
                                           {"inch", Unit::inch, 1.0},
                                           {"meter", Unit::metre, 1.0}}) {
    const std::string content = package(fmt::format("unit='{}'", name), pyramid_3mf(1));
    const ScanFile own = parse_scan(content, "a.3mf"), given = parse_scan(content, "a.3mf", {.unit = Unit::centimetre});
    EXPECT_EQ(own.unit, unit);
    EXPECT_LT(distance_between(own.scan.points, pyramid_at(Eigen::Affine3d(Eigen::Scaling(factor)))), 1e-9);
    EXPECT_EQ(given.unit, Unit::centimetre);
    EXPECT_EQ(given.scan.points, pyramid().points);
  }
}

TEST(Read3mf, LeavesOutSupportsAndModifiers) {
  const std::string model = model_3mf(
      "",
      pyramid_3mf(1) + pyramid_3mf(2, "type='support'") + pyramid_3mf(3) + pyramid_3mf(4) +
          "<object id='5'><components><component objectid='1'/><component objectid='4'/></components></object>",
      "<item objectid='2'/><item objectid='3'/><item objectid='5'/>");
  const ScanFile file = parse_scan(zip({{"3D/3dmodel.model", model},
                                        {"Metadata/Slic3r_PE_model.config",
                                         "<config><object id='3'><volume firstid='0' lastid='5'><metadata "
                                         "key='volume_type' value='NegativeVolume'/></volume></object></config>"},
                                        {"Metadata/model_settings.config",
                                         "<config><object id='5'><part id='1' subtype='normal_part'/><part id='4' "
                                         "subtype='modifier_part'/></object></config>"}}),
                                   "a.3mf");
  EXPECT_EQ(file.scan.triangles, pyramid().triangles);
  EXPECT_THAT(file.warnings[0], HasSubstr("left out 3 shapes"));
}

TEST(Read3mf, RefusesByName) {
  const auto needing = [](const char* extension) {
    return package(
        fmt::format("xmlns:e='http://schemas.microsoft.com/3dmanufacturing/{}/2019/04' requiredextensions='e'",
                    extension),
        pyramid_3mf(1));
  };
  expect_refusal(needing("securecontent"), "a.3mf", "encrypted");
  expect_refusal(needing("beamlattice"), "a.3mf", "\"beamlattice\" is not read");
  expect_refusal(zip({{"3D/3dmodel.model", "secret"}}, 1), "a.3mf", "encrypted");
  expect_refusal(zip({{"scan.ply", sample("text.ply")}}), "a.zip", "unpack it");
  expect_refusal(replaced(sample("mesh.3mf"), "7.125", "7.126"), "a.3mf", "is damaged");
  expect_refusal(package("", "<object id='1'><components><component objectid='1'/></components></object>"), "a.3mf",
                 "holds itself");
  const std::string part(77, ' '), sizes = bytes(little, 77, 77);
  expect_refusal(replaced(zip({{"3D/3dmodel.model", part}}), sizes, bytes(little, 77, 2'000'000'000)), "a.3mf",
                 "claims 2000000000 bytes");
  std::string doubling = pyramid_3mf(40);
  for (int id = 1; id < 40; ++id)
    doubling += fmt::format(
        "<object id='{0}'><components><component objectid='{1}'/><component objectid='{1}'/></components></object>", id,
        id + 1);
  expect_refusal(package("", doubling), "a.3mf", "the limit");
}

TEST(ReadGltf, WalksTheTreeOfNodes) {
  const std::string nodes =
      R"("nodes":[{"children":[1],"translation":[1,2,3],"rotation":[0,0,0.6,0.8],"scale":[1,-2,1]},)"
      R"({"mesh":0,"matrix":[1,0,0,0,0,1,0,0,0.5,0,1,0,7,8,9,1]},{"mesh":0}])";
  const ScanFile file = parse_scan(replaced(sample("inline.gltf"), R"("nodes":[{"mesh":0}])", nodes), "a.gltf");
  Eigen::Affine3d inner(Eigen::Translation3d(7, 8, 9));
  inner(0, 2) = 0.5;
  const Eigen::Affine3d outer = Eigen::Translation3d(1, 2, 3) *
                                Eigen::AngleAxisd(2 * std::atan2(0.6, 0.8), Vec3::UnitZ()) *
                                Eigen::Scaling(1.0, -2.0, 1.0);
  EXPECT_LT(distance_between(file.scan.points, pyramid_at(outer * inner)), 1e-9);
  EXPECT_NEAR(signed_volume(file.scan), 2 * signed_volume(pyramid()), 1e-6);
  EXPECT_EQ(file.unit, Unit::metre);
}

TEST(ReadGltf, ReadsQuantizedSparseStripsAndFans) {
  using std::int16_t;
  const std::string buffer = bytes(little, int16_t{0}, int16_t{0}, int16_t{0}, int16_t{9}, int16_t{32767}, int16_t{0},
                                   int16_t{0}, int16_t{9}, int16_t{0}, int16_t{32767}, int16_t{0}, int16_t{9}, 0, 0, 3,
                                   int16_t{32767}, int16_t{32767}, int16_t{-32768});
  const auto read = [&](int mode) {
    return parse_scan(
               glb(fmt::format(
                       R"({{"asset":{{"version":"2.0"}},"extensionsRequired":["KHR_mesh_quantization"],"meshes":[{{"primitives":[{{"mode":{},"attributes":{{"POSITION":0}}}}]}}],)",
                       mode) +
                       R"("accessors":[{"bufferView":0,"componentType":5122,"normalized":true,"count":4,"type":"VEC3","sparse":{"count":1,"indices":{"bufferView":1,"componentType":5125},"values":{"bufferView":1,"byteOffset":4}}}],)"
                       R"("bufferViews":[{"buffer":0,"byteLength":32,"byteStride":8},{"buffer":0,"byteOffset":32,"byteLength":10}],"buffers":[{"byteLength":42}]})",
                   buffer),
               "a.glb")
        .scan;
  };
  EXPECT_THAT(read(0).points, ElementsAre(Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(1, 1, -1)));
  EXPECT_THAT(read(5).triangles, ElementsAre(Triangle{0, 1, 2}, Triangle{1, 3, 2}));
  EXPECT_THAT(read(6).triangles, ElementsAre(Triangle{0, 1, 2}, Triangle{0, 2, 3}));
}

TEST(ReadGltf, TakesBuffersOnlyFromItsOwnFolder) {
  const ScratchFolder folder;
  const std::string whole = sample("mesh.glb"), json = sample("inline.gltf");
  const auto naming = [&](const std::string& uri) { return json.substr(0, json.find("data:")) + uri + "\"}]}"; };
  const std::filesystem::path buffer = folder.write("a b.bin", whole.substr(whole.size() - 96));
  EXPECT_EQ(read_scan(folder.write("a.gltf", naming("a%20b.bin"))).scan.points, pyramid().points);
  std::filesystem::create_directory(folder / "below");
  for (const std::string& uri : {std::string("../a%20b.bin"), buffer.string(), std::string("none.bin")})
    EXPECT_THAT([&] { read_scan(folder.write("below/a.gltf", naming(uri))); }, refuses_with("is not in its folder"));
}

TEST(ReadGltf, RefusesByName) {
  const auto with = [](const std::string& from, const std::string& to) {
    return replaced(sample("inline.gltf"), from, to);
  };
  expect_refusal(with("\"asset\"", R"("extensionsRequired":["KHR_draco_mesh_compression"],"asset")"), "a.gltf",
                 "Draco");
  expect_refusal(with("\"asset\"", R"("extensionsRequired":["EXT_meshopt_compression"],"asset")"), "a.gltf", "meshopt");
  expect_refusal(with("\"count\":5", "\"count\":100000001"), "a.gltf", "beyond the limit");
  expect_refusal(with("\"count\":5", "\"count\":90000000"), "a.gltf", "no room");
  expect_refusal(with("\"mesh\":0", "\"children\":[0]"), "a.gltf", "holds itself");
  expect_refusal(with("\"asset\"", "\"extras\":" + std::string(100000, '[') + std::string(100000, ']') + ",\"asset\""),
                 "a.gltf", "nested too deeply");
}

TEST(ReadE57, HasTheStandardChecksum) { EXPECT_EQ(crc32c("123456789"), 0xE3069283); }

TEST(ReadE57, JoinsScansByTheirPosesWithoutInvalidPoints) {
  const E57Scan spherical{
      "<sphericalRange type='Float' precision='single'/><sphericalAzimuth type='Float'/><sphericalElevation "
      "type='Float'/><sphericalInvalidState type='Integer' minimum='0' maximum='2'/>",
      {bytes(little, 2.F, 9.F, 4.F), bytes(little, pi / 2, 0.0, 0.0), bytes(little, 0.0, 0.0, pi / 6),
       bit_packed({0, 1, 0}, 2)},
      3,
      "<pose><rotation><w>0.5</w><x>0.5</x><y>0.5</y><z>0.5</z></rotation><translation><x>10</x><y/><z>30</z></"
      "translation></pose>"};
  const E57Scan wide{
      "<cartesianX type='Integer'/><cartesianY type='Integer' minimum='7' maximum='7'/><cartesianZ type='Integer' "
      "minimum='-4611686018427387904' maximum='5'/>",
      {bit_packed({(1UL << 63) + 3, (1UL << 63) - 3}, 64), "", bit_packed({(1UL << 62) + 5, (1UL << 62) - 1}, 63)},
      2};
  const ScanFile file = parse_scan(e57({spherical, wide}), "a.e57");
  // The pose takes x to y, y to z and z to x.
  EXPECT_LT(distance_between(file.scan.points, {{10, 0, 32}, {12, 2 * std::sqrt(3), 30}, {3, 7, 5}, {-3, 7, -1}}),
            1e-12);
  EXPECT_THAT(file.reading, ElementsAre(HasSubstr("2 scans"), HasSubstr("1 point that the scanner marked invalid")));
  EXPECT_EQ(file.unit, Unit::metre);
}

TEST(ReadE57, RefusesDamageAndFalseCounts) {
  std::string flipped = sample("scan.e57");
  flipped[100] ^= 1;
  expect_refusal(flipped, "a.e57", "checksum is wrong on 1 of");
  E57Scan scan{"<cartesianX type='Float'/><cartesianY type='Float'/><cartesianZ type='Float'/>",
               std::vector(3, bytes(little, 1.0)), 90'000'000};
  expect_refusal(e57({scan}), "a.e57", "declares 90000000 points but holds 1");
  expect_refusal(e57({scan, scan}), "a.e57", "beyond the limit");
}

TEST(ReadVtk, JoinsPieces) {
  std::string text = sample("text.vtp");
  const std::size_t start = text.find("<Piece"), end = text.find("</PolyData");
  const Scan scan = parse_scan(text.insert(end, text.substr(start, end - start)), "a.vtp").scan;
  EXPECT_EQ(scan.points.size(), 10);
  EXPECT_EQ(scan.triangles.back(), (Triangle{8, 5, 9}));
}

TEST(ReadVtk, RefusesByName) {
  expect_refusal(replaced(sample("text.vtk"), "POLYDATA", "STRUCTURED_POINTS"), "a.vtk",
                 "\"STRUCTURED_POINTS\" are not read");
  expect_refusal(replaced(sample("grid.vtk"), "9 5 5 5 5", "10 5 5 5 5"), "a.vtk", "volume and curved cells");
  expect_refusal(replaced(sample("text.vtk"), "POINTS 5", "POINTS 90000000"), "a.vtk", "cut short");
  expect_refusal(replaced(sample("zlib.vtp"), "ZLib", "LZ4"), "a.vtp", "vtkLZ4DataCompressor");
  for (const char* name : {"zlib.vtp", "raw.vtp"}) {
    expect_refusal(replaced(sample(name), "Points='5'", "Points='90000000'"), "a.vtp", "size is not that");
    expect_refusal(replaced(sample(name), "Points='5'", "Points='100000001'"), "a.vtp", "beyond the limit");
  }
}

}  // namespace
}  // namespace nurbify
