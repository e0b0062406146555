// What the bindings share: arrays in and out, and long work outside the interpreter's lock.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "nurbify/nurbify.h"

namespace nurbify::python {

namespace py = pybind11;

/// A read-only array over the values' own memory, which keeps `owner` alive.
template <class Scalar, class Value>
py::array view_of(const std::vector<Value>& values, std::vector<py::ssize_t> shape, py::handle owner) {
  py::array_t<Scalar> array(std::move(shape), reinterpret_cast<const Scalar*>(values.data()), owner);
  array.attr("setflags")(py::arg("write") = false);
  return array;
}

/// The same, with a row for each value unless that is one number.
template <class Scalar, class Value>
py::array view_of(const std::vector<Value>& values, py::handle owner) {
  std::vector<py::ssize_t> shape{static_cast<py::ssize_t>(values.size())};
  if constexpr (!std::is_same_v<Scalar, Value>) shape.push_back(sizeof(Value) / sizeof(Scalar));
  return view_of<Scalar>(values, std::move(shape), owner);
}

/// A copy of anything that NumPy can see as rows of numbers. Throws InputError, which calls the array `name`.
template <class Row>
std::vector<Row> rows_of(py::handle given, const std::string& name) {
  constexpr int columns = Row::SizeAtCompileTime;
  const auto array = py::array_t<double, py::array::c_style | py::array::forcecast>::ensure(given);
  if (!array || array.ndim() != 2 || array.shape(1) != columns)
    throw InputError(name + " must be an array of numbers of shape (n, " + std::to_string(columns) + ")");
  std::vector<Row> rows(array.shape(0));
  std::copy_n(array.data(), array.size(), reinterpret_cast<double*>(rows.data()));
  return rows;
}

/// Messages quote file names, which need not be UTF-8.
py::str decoded(const std::string& text);

/// Runs `work` without the interpreter's lock. The callback that it is given runs signal handlers, and `listener`
/// unless that is None. What they raise, such as KeyboardInterrupt, stops the work and is raised here.
void run_unlocked(const py::object& listener, const std::function<void(const ProgressCallback&)>& work);

/// From the keyword arguments of the functions in nurbify/_verbs.py. One that is None or absent keeps its default.
ReadOptions read_options(const py::dict& given);
FitOptions fit_options(const py::dict& given);
CleanOptions clean_options(const py::dict& given);

void bind_scan(py::module_& module);
void bind_model(py::module_& module);

}  // namespace nurbify::python
