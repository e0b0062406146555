// Files that the kernel made of analytic solids, measured against the closed forms of their distances.
#include "nurbify/compare.h"

#include <gmock/gmock.h>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <GeomConvert.hxx>
#include <Geom_Circle.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS_Compound.hxx>

#include "cad/kernel.h"
#include "core/random.h"
#include "support/models.h"
#include "support/scratch_folder.h"

namespace nurbify {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Distance = std::function<double(const Vec3&)>;

Scan points_in_cube(double half_side, int count = 1500) {
  Scan scan;
  for (int i = 0; i < count; ++i)
    scan.points.emplace_back(half_side *
                             (2 * Vec3(random_unit(i, 1), random_unit(i, 2), random_unit(i, 3)) - Vec3::Ones()));
  return scan;
}

// The signed distance from a rectangle round the origin of a plane.
double from_rectangle(const Vec2& point, const Vec2& half_sides) {
  const Vec2 beyond = point.cwiseAbs() - half_sides;
  return beyond.cwiseMax(0).norm() + std::min(0.0, beyond.maxCoeff());
}

double from_ball(const Vec3& point) { return point.norm() - 10; }

double from_torus(const Vec3& point) { return std::hypot(point.head<2>().norm() - 9, point.z()) - 3; }

double from_pipe(const Vec3& point) { return from_rectangle({point.head<2>().norm() - 8, point.z() - 5}, {2, 5}); }

TopoDS_Shape pipe() { return BRepAlgoAPI_Cut(BRepPrimAPI_MakeCylinder(10, 10), BRepPrimAPI_MakeCylinder(6, 10)); }

class Compare : public testing::Test {
 protected:
  std::filesystem::path written(const TopoDS_Shape& shape, const std::string& name) {
    with_kernel([&] {
      if (name.ends_with(".step")) {
        STEPControl_Writer writer;
        writer.Transfer(shape, STEPControl_AsIs);
        writer.Write((folder / name).c_str());
      } else {
        IGESControl_Controller::Init();
        IGESControl_Writer writer("IN", 1);
        writer.AddShape(shape);
        writer.Write((folder / name).c_str());
      }
    });
    return folder / name;
  }

  void expect_distances(const TopoDS_Shape& shape, const Distance& exact, const Scan& scan = points_in_cube(14)) {
    for (const char* name : {"part.step", "inches.igs"}) {
      const CompareResult result = compare(scan, read_model(written(shape, name)), {Length{1}});
      double worst = 0;
      for (std::size_t i = 0; i < scan.points.size(); ++i)
        worst = std::max(worst, std::abs(result.signed_distances[i] - exact(scan.points[i])));
      EXPECT_LT(worst, 1e-4) << name;
    }
  }

  ScratchFolder folder;
};

TEST_F(Compare, ASphereWithItsPoles) {
  Scan scan = points_in_cube(14);
  for (const double z : {-11.0, -9.0, 9.0, 11.0}) scan.points.emplace_back(0, 0.01, z);
  expect_distances(BRepPrimAPI_MakeSphere(10), from_ball, scan);
}

TEST_F(Compare, ATorus) { expect_distances(BRepPrimAPI_MakeTorus(9, 3), from_torus); }

TEST_F(Compare, ASplineRevolvedAndTheOffsetOfOne) {
  const auto revolved = [](double radius) {
    const Handle(Geom_Circle) circle = new Geom_Circle(gp_Ax2({9, 0, 0}, -gp::DY(), gp::DX()), radius);
    return Handle(Geom_Surface)(
        new Geom_SurfaceOfRevolution(GeomConvert::CurveToBSplineCurve(circle, Convert_QuasiAngular), gp::OZ()));
  };
  expect_distances(BRepBuilderAPI_MakeFace(revolved(3), 1e-7), from_torus);
  expect_distances(BRepBuilderAPI_MakeFace(new Geom_OffsetSurface(revolved(2), 1, true), 1e-7), from_torus);
}

TEST_F(Compare, APipeWithAReversedBoreAndTrimmedEnds) { expect_distances(pipe(), from_pipe); }

TEST_F(Compare, RationalAndPeriodicSplines) { expect_distances(BRepBuilderAPI_NurbsConvert(pipe()), from_pipe); }

TEST_F(Compare, AConeUpToItsApex) {
  Scan scan;
  for (const Vec3& point : points_in_cube(5).points) scan.points.emplace_back(point + Vec3(0, 0, 11));
  const auto from_cone = [](const Vec3& point) {
    const Vec2 from_apex(point.head<2>().norm(), point.z() - 10);
    return from_apex.y() > from_apex.x() ? from_apex.norm() : from_apex.sum() / std::sqrt(2.0);
  };
  expect_distances(BRepPrimAPI_MakeCone(10, 0, 10), from_cone, scan);
}

TEST_F(Compare, AnAssemblyThatUsesOnePartTwice) {
  const TopoDS_Shape part = pipe();
  gp_Trsf motion;
  motion.SetRotation(gp::OX(), pi / 2);
  motion.SetTranslationPart({1, 2, -12});
  TopoDS_Compound assembly;
  BRep_Builder().MakeCompound(assembly);
  BRep_Builder().Add(assembly, part);
  BRep_Builder().Add(assembly, part.Moved(motion));
  expect_distances(assembly, [](const Vec3& p) {
    return std::min(from_pipe(p), from_pipe({p.x() - 1, p.z() + 12, 2 - p.y()}));
  });
}

TEST_F(Compare, TheModelIsScaledToTheScansUnit) {
  const Scan in_metres = points_in_cube(0.014, 50);
  const std::filesystem::path path = written(BRepPrimAPI_MakeSphere(10), "ball.step");
  const CompareResult result = compare(in_metres, read_model(path, Unit::metre), {Length{1e-3}});
  for (std::size_t i = 0; i < in_metres.points.size(); ++i)
    EXPECT_NEAR(result.signed_distances[i], in_metres.points[i].norm() - 0.01, 1e-8);
  EXPECT_THAT([&] { compare(in_metres, read_model(path)); }, ThrowsMessage<InputError>(HasSubstr("--units")));
  EXPECT_THAT(compare(points_in_cube(14, 50), read_model(path, Unit::metre), {Length{1}}).warnings,
              testing::ElementsAre(HasSubstr("--units")));
}

TEST_F(Compare, OurOwnModelsMeasureTheSameAfterARoundTrip) {
  const Scan scan = points_in_cube(70, 400);
  for (const Model& model :
       {models::trimmed_sheet(), models::tube(models::Tube::hole_across_start), models::ball(40)}) {
    const CompareResult before = compare(scan, model, {Length{0.01}});
    write_model(model, {folder / "own.step", folder / "own.igs"});
    for (const char* name : {"own.step", "own.igs"}) {
      const CompareResult after = compare(scan, read_model(folder / name), {Length{0.01}});
      EXPECT_THAT(after.signed_distances, testing::Pointwise(testing::DoubleNear(1e-3), before.signed_distances))
          << name;
    }
  }
}

TEST_F(Compare, FilesWithoutFacesAreRefusedByName) {
  for (const std::filesystem::path& path :
       {written(BRepBuilderAPI_MakeEdge(gp::Origin(), {1, 2, 3}), "line.step"), folder.write("empty.igs", ""),
        folder.write("cut.step", "ISO-10303-21;\nHEADER;\nFILE_DESC"), folder.write("mesh.stl", "solid"),
        folder / "missing.step"})
    EXPECT_THAT([&] { read_model(path); }, ThrowsMessage<InputError>(HasSubstr(path.string())));
}

}  // namespace
}  // namespace nurbify
