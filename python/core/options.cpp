#include "bridge.h"

namespace nurbify::python {
namespace {

template <class T>
void convert(py::handle value, T& target) {
  if constexpr (std::is_enum_v<T>)
    target = value_named<T>(value.cast<std::string>());
  else
    target = value.cast<T>();
}

double number_in(py::handle value) { return py::float_(py::reinterpret_borrow<py::object>(value)); }

void convert(py::handle value, Length& target) {
  const bool percent = py::isinstance<py::str>(value) && value.attr("endswith")("%").cast<bool>();
  target = {percent ? number_in(value.attr("removesuffix")("%")) : number_in(value), percent};
}

void convert(py::handle value, std::array<int, 2>& target) {
  if (py::isinstance<py::sequence>(value))
    target = value.cast<std::array<int, 2>>();
  else
    target.fill(value.cast<int>());
}

void convert(py::handle value, Vec3& target) { target = Vec3(value.cast<std::array<double, 3>>().data()); }

void convert(py::handle value, Origin& target) {
  const bool named = py::isinstance<py::str>(value);
  if (!named)
    convert(value, target.point.emplace());
  else if (!value.equal(py::str("centre")) && !value.equal(py::str("center")))
    throw InputError("it must be \"centre\" or a point");
}

void convert(py::handle value, std::array<double, 2>& target) {
  if (py::isinstance<py::sequence>(value))
    target = value.cast<std::array<double, 2>>();
  else
    target.fill(number_in(value));
}

void convert(py::handle value, std::vector<Vec3>& target) { target = rows_of<Vec3>(value, "it"); }

void convert(py::handle value, BlendScheme& target) {
  const int scheme = value.cast<int>();
  if (scheme < 1 || scheme > 4) throw InputError("it must be from 1 to 4");
  target = static_cast<BlendScheme>(scheme - 1);
}

void convert(py::handle value, Creases& target) {
  if (value.equal(py::str("none")))
    target.find = false;
  else if (!value.equal(py::str("auto")))
    target.angle = number_in(value);
}

void convert(py::handle value, std::optional<Symmetry>& target) {
  if (!py::isinstance<py::str>(value)) {
    const auto numbers = value.cast<std::array<double, 4>>();
    target = Symmetry{MirrorPlane{Vec3(numbers.data()), numbers[3]}};
  } else if (value.equal(py::str("auto"))) {
    target.emplace();
  } else if (!value.equal(py::str("none"))) {
    throw InputError(R"(it must be "none", "auto" or a plane (nx, ny, nz, d))");
  }
}

// A file's curves, or a polyline for each array of points.
struct BoundaryIn {
  Unit unit;
  std::vector<Curve3>& curves;
};

void convert(py::handle value, BoundaryIn& target) {
  if (py::isinstance<py::str>(value) || py::hasattr(value, "__fspath__")) {
    target.curves = read_boundary(value.cast<std::filesystem::path>(), target.unit);
    return;
  }
  for (const py::handle side : value) {
    Curve3 curve{{1, {0}}, rows_of<Vec3>(side, "each side")};
    for (int i = 0; i < curve.points.size(); ++i) curve.knots.values.push_back(i);
    curve.knots.values.push_back(curve.knots.values.back());
    target.curves.push_back(std::move(curve));
  }
}

template <class T>
void convert(py::handle value, std::optional<T>& target) {
  convert(value, target.emplace());
}

template <class T>
void take(const py::dict& given, const std::string& name, T& target) {
  const py::object value = given.attr("get")(name);
  const auto refusal = [&] { return InputError(name + " cannot be " + std::string(py::repr(value))); };
  try {
    if (!value.is_none()) convert(value, target);
  } catch (const InputError& error) {
    throw InputError(name + ": " + error.what());
  } catch (const py::cast_error&) {
    throw refusal();
  } catch (const py::error_already_set& error) {
    if (error.matches(PyExc_ValueError) || error.matches(PyExc_TypeError)) throw refusal();
    throw;
  }
}

}  // namespace

ReadOptions read_options(const py::dict& given) {
  ReadOptions options;
  take(given, "columns", options.columns);
  take(given, "grid", options.grid);
  take(given, "units", options.unit);
  check_options(options);
  return options;
}

FitOptions fit_options(const py::dict& given) {
  FitOptions options;
  take(given, "tolerance", options.tolerance);
  take(given, "outliers", options.outliers_pct);
  take(given, "shape", options.shape);
  take(given, "holes", options.holes);
  take(given, "units", options.unit);
  take(given, "degree", options.degree);
  take(given, "control_points", options.control_points);
  take(given, "fairing", options.fairing);
  take(given, "smoothing", options.smoothing);
  take(given, "solver", options.solver);
  take(given, "blend_scheme", options.blend_scheme);
  take(given, "weights", options.weights);
  take(given, "parameterization", options.parameterization);
  take(given, "axis", options.axis);
  BoundaryIn boundary{options.unit, options.boundary};
  take(given, "boundary", boundary);
  take(given, "corners", options.corners);
  take(given, "base_points", options.base_points_pct);
  take(given, "base_net", options.base_net);
  take(given, "base_rounds", options.base_rounds);
  take(given, "untrimmed", options.untrimmed);
  take(given, "thin", options.thin);
  take(given, "layout", options.layout);
  take(given, "patches", options.patches);
  take(given, "regularize", options.regularize);
  take(given, "creases", options.creases);
  take(given, "threads", options.threads);
  take(given, "seed", options.seed);
  take(given, "origin", options.origin);
  take(given, "budget", options.budget);
  take(given, "align", options.align);
  take(given, "round", options.round);
  take(given, "merge", options.merge);
  take(given, "symmetry", options.symmetry);
  take(given, "thicken", options.thicken);
  check_options(options);
  return options;
}

CleanOptions clean_options(const py::dict& given) {
  CleanOptions options;
  take(given, "repair", options.repair);
  take(given, "remove_outliers", options.remove_outliers);
  take(given, "denoise", options.denoise);
  take(given, "mesh", options.mesh);
  take(given, "smooth_boundary", options.smooth_boundary);
  take(given, "fill_holes", options.fill_holes);
  take(given, "radius", options.radius);
  take(given, "corners", options.corners);
  take(given, "threads", options.threads);
  return options;
}

}  // namespace nurbify::python
