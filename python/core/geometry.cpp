// Scans and models as Python classes. None can be changed from Python, so any thread may use them without the lock.
#include "bridge.h"

namespace nurbify::python {
namespace {

using py::arg;
using Path = std::filesystem::path;
using Unlocked = py::call_guard<py::gil_scoped_release>;

// A property that views the array which `values_of` finds in an object.
template <class Scalar, class Class, class ValuesOf>
void def_array(Class& bound, const char* name, ValuesOf values_of, const char* doc) {
  const auto view = [values_of](const py::object& self) {
    return view_of<Scalar>(values_of(self.cast<const typename Class::type&>()), self);
  };
  bound.def_property_readonly(name, view, doc);
}

ScanFile scan_from(const py::object& points, const py::object& triangles, const py::object& normals) {
  const auto is_given = [](const py::object& array) { return !array.is_none() && py::len(array) > 0; };
  Scan scan{rows_of<Vec3>(points, "points")};
  if (is_given(normals)) scan.normals = rows_of<Vec3>(normals, "normals");
  if (!is_given(triangles)) return {std::move(scan)};
  const auto count = static_cast<double>(scan.points.size());
  for (const Vec3& corners : rows_of<Vec3>(triangles, "triangles")) {
    if (!(corners.array() >= 0 && corners.array() < count && corners.array() == corners.array().floor()).all())
      throw InputError("triangles must be whole numbers from 0 to one less than the number of points");
    scan.triangles.push_back(
        {static_cast<int>(corners.x()), static_cast<int>(corners.y()), static_cast<int>(corners.z())});
  }
  return {std::move(scan)};
}

ScanFile read_with(const Path& path, const py::object& columns, const py::object& grid, const py::object& units) {
  const ReadOptions options =
      read_options(py::dict(arg("columns") = columns, arg("grid") = grid, arg("units") = units));
  const py::gil_scoped_release unlocked;
  return read_scan(path, options);
}

void save_scan(const ScanFile& file, const Path& path) {
  if (!file.scan.normals.empty() && file.scan.normals.size() != file.scan.points.size())
    throw InputError("the scan must have as many normals as points");
  write_scan(file.scan, path);
}

// A property of a face with the shape of its net.
py::array net_view(const py::object& self, bool weights) {
  const Surface& surface = self.cast<const Face&>().surface;
  const py::ssize_t rows = surface.u.count(), columns = surface.v.count();
  if (!weights) return view_of<double>(surface.points, {rows, columns, 3}, self);
  if (surface.weights.empty()) return py::module_::import("numpy").attr("ones")(py::make_tuple(rows, columns));
  return view_of<double>(surface.weights, {rows, columns}, self);
}

py::array evaluate_face(const Face& face, const py::object& parameters, int order_u, int order_v) {
  const py::array uv = py::array::ensure(parameters);
  if (!uv || uv.ndim() == 0 || uv.shape(uv.ndim() - 1) != 2) throw InputError("uv must be an array of shape (..., 2)");
  if (std::min(order_u, order_v) < 0 || std::max(order_u, order_v) > 2)
    throw InputError("the order of a derivative must be from 0 to 2");
  const std::vector<Vec2> places = rows_of<Vec2>(uv.attr("reshape")(-1, 2), "uv");
  std::vector<py::ssize_t> shape(uv.shape(), uv.shape() + uv.ndim());
  shape.back() = 3;
  py::array_t<double> points(shape);
  double* next = points.mutable_data();
  {
    const py::gil_scoped_release unlocked;
    for (const Vec2& place : places) {
      if (!place.allFinite()) throw InputError("uv must be finite");
      next = std::copy_n(evaluate(face.surface, place, order_u, order_v).data(), 3, next);
    }
  }
  return points;
}

void bind_exact_surface(py::module_& module) {
  py::class_<ExactSurface> exact(module, "ExactSurface", "A plane, cylinder, cone, sphere or torus.");
  const auto def_vector = [&](const char* name, Vec3 ExactSurface::*member, const char* doc) {
    const auto copy = [member](const ExactSurface& self) { return py::array_t<double>(3, (self.*member).data()); };
    exact.def_property_readonly(name, copy, doc);
  };
  def_vector("origin", &ExactSurface::origin, "A centre, or the point of the plane or the axis where v is 0.");
  def_vector("axis", &ExactSurface::axis, "Of unit length. A plane's outer normal; a cone widens along it.");
  def_vector("reference", &ExactSurface::reference, "The unit vector across the axis where u is 0.");
  exact.def_property_readonly("type", [](const ExactSurface& self) { return name_of(self.type); })
      .def_readonly("radius", &ExactSurface::radius, "Of a cone, at its origin; of a torus, that of its ring.")
      .def_readonly("minor_radius", &ExactSurface::minor_radius, "Of a torus's tube.")
      .def_readonly("half_angle", &ExactSurface::half_angle, "Of a cone, in radians.")
      .def_readonly("hollow", &ExactSurface::hollow, "Whether the face's outer side is the inside, as in a bore.");
}

void bind_face(py::module_& module) {
  py::class_<Curve2> curve(module, "TrimCurve", "An open NURBS curve in a face's (u, v) plane.");
  curve.def_property_readonly("degree", [](const Curve2& self) { return self.knots.degree; });
  def_array<double>(
      curve, "knots", [](const Curve2& self) -> auto& { return self.knots.values; }, "With repeats.");
  def_array<double>(curve, "control_points", std::mem_fn(&Curve2::points), "Of shape (n, 2).");
  def_array<double>(curve, "weights", std::mem_fn(&Curve2::weights), "Empty unless the curve is rational.");

  py::class_<Face> face(module, "Face", "A NURBS surface and its trims. Its outer side is that of dS/du x dS/dv.");
  def_array<double>(
      face, "knots_u", [](const Face& self) -> auto& { return self.surface.u.values; }, "With repeats.");
  def_array<double>(
      face, "knots_v", [](const Face& self) -> auto& { return self.surface.v.values; }, "With repeats.");
  face.def_property_readonly("degree",
                             [](const Face& self) { return std::pair(self.surface.u.degree, self.surface.v.degree); })
      .def_property_readonly(
          "periodic", [](const Face& self) { return self.surface.u.periodic; }, "Whether u wraps round.")
      .def_property_readonly(
          "domain",
          [](const Face& self) {
            const auto range = [](const Knots& knots) { return std::pair(knots.start(), knots.end()); };
            return std::pair(range(self.surface.u), range(self.surface.v));
          },
          "The ranges of u and of v.")
      .def_property_readonly(
          "control_points", [](const py::object& self) { return net_view(self, false); },
          "Of shape (nu, nv, 3), not multiplied by their weights.")
      .def_property_readonly(
          "weights", [](const py::object& self) { return net_view(self, true); }, "Of shape (nu, nv).")
      .def_readonly("loops", &Face::loops, "The outline and then the holes; none if the face is the whole surface.")
      .def_readonly("exact", &Face::exact, "The ExactSurface that the spline follows at the same (u, v), or None.")
      .def("evaluate", evaluate_face, arg("uv"), arg("du") = 0, arg("dv") = 0,
           "Points, or derivatives of the given orders, for uv of shape (..., 2). Trims are ignored.");
}

py::list seams_of(const Model& model) {
  py::list seams;
  for (const auto& [a, b, crease] : model.seams) seams.append(py::make_tuple(a.face, a.side, b.face, b.side, crease));
  return seams;
}

void save_model(const Model& model, const py::args& given, double tolerance, double mesh_tolerance) {
  std::vector<Path> paths;
  for (const py::handle path : given) paths.push_back(py::module_::import("os").attr("fspath")(path).cast<Path>());
  if (paths.empty()) throw InputError("name at least one file to save the model as");
  run_unlocked(py::none(), [&](const ProgressCallback& progress) {
    write_model(model, paths, {tolerance, mesh_tolerance, progress});
  });
}

}  // namespace

void bind_scan(py::module_& module) {
  py::class_<ScanFile> scan(module, "Scan", "A triangle mesh, or a bare cloud. It copies the arrays that it is given.");
  def_array<double>(
      scan, "points", [](const ScanFile& self) -> auto& { return self.scan.points; }, "Of shape (n, 3).");
  def_array<int>(
      scan, "triangles", [](const ScanFile& self) -> auto& { return self.scan.triangles; },
      "Of shape (m, 3); m is 0 for a cloud.");
  def_array<double>(
      scan, "normals", [](const ScanFile& self) -> auto& { return self.scan.normals; }, "One for each point, or none.");
  scan.def(py::init(&scan_from), arg("points"), arg("triangles") = py::none(), arg("normals") = py::none())
      .def_property_readonly(
          "warnings",
          [](const ScanFile& self) {
            py::list warnings;
            for (const std::string& warning : self.warnings) warnings.append(decoded(warning));
            return warnings;
          },
          "About the file that it was read from.")
      .def_property_readonly(
          "units", [](const ScanFile& self) { return self.unit ? std::optional(name_of(*self.unit)) : std::nullopt; },
          "As its file states them, or None.")
      .def("save", save_scan, arg("path"), Unlocked(), "As .ply, .obj, .off, .stl or .xyz.");
  module.def("read_scan", read_with, arg("path"), py::kw_only(), arg("columns") = py::none(), arg("grid") = py::none(),
             arg("units") = py::none(), "Reads any format that the command does.");
}

void bind_model(py::module_& module) {
  bind_exact_surface(module);
  bind_face(module);
  py::class_<Model>(module, "Model", "Trimmed NURBS faces, and the seams that join them.")
      .def_readonly("faces", &Model::faces)
      .def_property_readonly("seams", seams_of, "Each is (face, side, other face, other side, is a crease).")
      .def_property_readonly("units", [](const Model& self) { return name_of(self.unit); })
      .def(
          "evaluate",
          [](const Model& self, std::size_t face, const py::object& uv, int order_u, int order_v) {
            return evaluate_face(self.faces.at(face), uv, order_u, order_v);
          },
          arg("face"), arg("uv"), arg("du") = 0, arg("dv") = 0, "As Face.evaluate.")
      .def(
          "tessellate",
          [](const Model& self, double tolerance) {
            return ScanFile{.scan = tessellate(self, tolerance), .unit = self.unit};
          },
          arg("tolerance"), Unlocked(), "A mesh within that distance of the model, watertight across its seams.")
      .def("save", save_model, arg("tolerance") = 0.0, arg("mesh_tolerance") = 0.0,
           "Checks the model, and writes it to each path: .step or .igs, or as triangles .stl, .obj or .ply.");
  module.def(
      "read_model",
      [](const Path& path, const std::string& units) { return read_model(path, value_named<Unit>(units)); },
      arg("path"), arg("units") = "mm", Unlocked(), "The faces of any STEP or IGES file, scaled to the units.");
}

}  // namespace nurbify::python
