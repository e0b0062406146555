// nurbify._core: the library's verbs and errors. The package round it gives them their signatures and results.
#include <chrono>

#include "bridge.h"

namespace nurbify::python {
namespace {

// Taking the lock can mean waiting for another thread, so signals are looked at only this often.
constexpr std::chrono::milliseconds between_checks(50);

struct CleanedFile : CleanResult {
  std::optional<Unit> unit;
};

template <class Thrown>
py::handle bind_error(py::module_& module, const std::string& name, py::handle bases, const char* doc) {
  static const py::handle type = PyErr_NewExceptionWithDoc(("nurbify." + name).c_str(), doc, bases.ptr(), nullptr);
  module.attr(name.c_str()) = type;
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Thrown& error) {
      PyErr_SetObject(type.ptr(), decoded(error.what()).ptr());
    }
  });
  return type;
}

// Calls verb(options) unlocked, with the listener that is among the keyword arguments.
template <class Options, class Verb>
auto run(Options options, const py::dict& given, const Verb& verb) {
  decltype(verb(options)) result;
  run_unlocked(given.attr("get")("progress"), [&](const ProgressCallback& progress) {
    options.progress = progress;
    result = verb(options);
  });
  return result;
}

template <class Result>
py::class_<Result> bind_result(py::module_& module, const char* name) {
  return py::class_<Result>(module, name)
      .def("json", [](const Result& self) { return to_json(self); })
      .def("summary", [](const Result& self) { return decoded(summary(self)); });
}

template <class Result>
py::class_<Result> bind_measurement(py::module_& module, const char* name, std::vector<double> Result::*distances) {
  const auto save_report = [](const Result& self, const ScanFile& file, const std::filesystem::path& path,
                              const std::string& title, const std::string& command, int threads) {
    run_unlocked(py::none(), [&](const ProgressCallback& progress) {
      check_output_path(path);
      write_text(to_html(self, file.scan, {title, command, threads, progress}), path);
    });
  };
  return bind_result<Result>(module, name)
      .def_readonly("model", &Result::model)
      .def_property_readonly(
          "distances",
          [distances](const py::object& self) { return view_of<double>(self.cast<const Result&>().*distances, self); })
      .def("save_report", save_report);
}

void bind_results(py::module_& module) {
  bind_measurement(module, "FitResult", &FitResult::distances)
      .def("feature_csv", [](const FitResult& self) { return feature_table(self).csv; })
      .def("save_features", [](const FitResult& self, const std::filesystem::path& path) {
        check_output_path(path);
        write_text(feature_table(self).csv, path);
      });
  bind_measurement(module, "CompareResult", &CompareResult::signed_distances)
      .def(
          "save_coloured",
          [](const CompareResult& self, const ScanFile& file, const std::filesystem::path& path) {
            write_coloured_scan(file.scan, self, path);
          },
          py::call_guard<py::gil_scoped_release>());
  bind_result<CleanedFile>(module, "CleanResult").def("scan", [](const CleanedFile& self) {
    return ScanFile{.scan = self.scan, .unit = self.unit};
  });
  bind_result<ParameterizeResult>(module, "ParameterizeResult")
      .def_property_readonly(
          "uv", [](const py::object& self) { return view_of<double>(self.cast<const ParameterizeResult&>().uv, self); })
      .def("base_surface", [](const ParameterizeResult& self) {
        return self.base_surface ? std::optional(Face{*self.base_surface}) : std::nullopt;
      });
}

// The result of verb(scan, options), with the warnings about the scan's file before its own.
template <class Options, class Verb>
auto run_on(const ScanFile& file, Options options, const py::dict& given, const Verb& verb) {
  auto result = run(std::move(options), given, [&](const Options& ready) { return verb(file.scan, ready); });
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  result.reading = file.reading;
  return result;
}

void bind_verbs(py::module_& module) {
  module.def("check_options", [](const py::dict& given) {
    read_options(given);
    fit_options(given);
  });
  module.def("fit",
             [](const ScanFile& file, const py::dict& given) { return run_on(file, fit_options(given), given, fit); });
  module.def("clean", [](const ScanFile& file, const py::dict& given) {
    return CleanedFile{run_on(file, clean_options(given), given, clean), file.unit};
  });
  module.def("parameterize", [](const ScanFile& file, const py::dict& given) {
    return run_on(file, fit_options(given), given, parameterize);
  });
  module.def("compare", [](const ScanFile& file, const Model& model, const py::dict& given) {
    const FitOptions options = fit_options(given);
    return run_on(
        file,
        CompareOptions{options.tolerance, options.outliers_pct, options.threads, {}, options.origin, options.align},
        given, [&](const Scan& scan, const CompareOptions& ready) { return compare(scan, model, ready); });
  });
}

}  // namespace

py::str decoded(const std::string& text) { return py::module_::import("os").attr("fsdecode")(py::bytes(text)); }

void run_unlocked(const py::object& listener, const std::function<void(const ProgressCallback&)>& work) {
  std::exception_ptr raised;
  std::chrono::steady_clock::time_point next_check;
  const ProgressCallback progress = [&](std::string_view activity) {
    if (raised || std::chrono::steady_clock::now() < next_check) return !raised;
    const py::gil_scoped_acquire locked;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!listener.is_none()) listener(activity);
    } catch (...) {
      raised = std::current_exception();
    }
    next_check = std::chrono::steady_clock::now() + between_checks;
    return !raised;
  };
  try {
    const py::gil_scoped_release unlocked;
    work(progress);
  } catch (...) {
    if (!raised) throw;
  }
  if (raised) std::rethrow_exception(raised);
}

}  // namespace nurbify::python

PYBIND11_MODULE(_core, module) {
  using namespace nurbify;
  using namespace nurbify::python;
  module.attr("__version__") = NURBIFY_VERSION;
  const py::handle error = bind_error<Error>(module, "Error", PyExc_Exception, "The base of nurbify's errors.");
  bind_error<InputError>(module, "InputError", py::make_tuple(error, py::handle(PyExc_ValueError)),
                         "A file, an array or an option that cannot be used.");
  bind_error<ModelError>(module, "ModelError", error, "The input was usable, but no valid model could be made of it.");
  bind_scan(module);
  bind_model(module);
  bind_results(module);
  bind_verbs(module);
}
