// The nurbify command: a thin front for the public API.
#include <csignal>
#include <iostream>
#include <new>

#include "arguments.h"
#include "terminal.h"

namespace nurbify::cli {
namespace {

enum ExitStatus { done = 0, no_model = 1, bad_input = 2, tolerance_missed = 3, signalled = 128 };

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

// Finds out before the work, not after it, that a result could not be written or would destroy the scan.
void check_destinations(const Arguments& arguments) {
  std::vector<std::filesystem::path> paths = arguments.outputs;
  if (!arguments.json.empty() && arguments.json != "-") paths.emplace_back(arguments.json);
  if (!arguments.base_surface.empty()) paths.push_back(arguments.base_surface);
  std::error_code ignored;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    check_output_path(*path);
    if (std::filesystem::equivalent(*path, arguments.scan, ignored))
      throw InputError(path->string() + ": the output would replace the scan itself");
    if (std::filesystem::equivalent(*path, arguments.boundary, ignored))
      throw InputError(path->string() + ": the output would replace the boundary curves");
    if (std::find(paths.begin(), path, *path) != path) throw InputError(path->string() + ": named as an output twice");
  }
}

// The library does not know which file a scan came from, so its errors get the name here.
template <class Work>
auto about_file(const std::filesystem::path& path, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  } catch (const ModelError& error) {
    throw ModelError(path.string() + ": " + error.what());
  }
}

template <class Result>
void publish(const Result& result, const Arguments& arguments) {
  for (const std::string& warning : result.warnings) std::cerr << "nurbify: warning: " << warning << '\n';
  if (arguments.json == "-") {
    std::cout << to_json(result);
    return;
  }
  if (!arguments.json.empty()) write_text(to_json(result), arguments.json);
  if (arguments.quiet) return;
  std::cout << summary(result);
  for (const std::filesystem::path& path : arguments.outputs) std::cout << "Wrote      " << path.string() << '\n';
}

FitResult fit_and_write(Arguments arguments) {
  Terminal terminal(arguments.quiet);
  arguments.fit.progress = terminal.callback();
  auto start = Clock::now();
  const ScanFile file = read_scan(arguments.scan);
  const double reading = seconds_since(start);
  FitResult result = about_file(arguments.scan, [&] { return fit(file.scan, arguments.fit); });
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  result.seconds.insert(result.seconds.begin(), {"read", reading});

  start = Clock::now();
  const double mesh_tolerance = arguments.mesh_tolerance.value_or(Length{}).resolve(result.diagonal);
  write_model(result.model, arguments.outputs, {result.tolerance, mesh_tolerance, terminal.callback()});
  result.seconds.emplace_back("write", seconds_since(start));
  return result;
}

int run_fit(const Arguments& arguments) {
  check_options(arguments.fit);
  for (const std::filesystem::path& path : arguments.outputs) check_model_path(path);
  const FitResult result = fit_and_write(arguments);
  publish(result, arguments);
  if (result.tolerance_met) return done;
  std::cout.flush();
  std::cerr.precision(3);
  std::cerr << "nurbify: the model is valid but misses the tolerance: " << 100 - result.deviation.within_pct
            << "% of points lie beyond " << result.tolerance << ", where " << arguments.fit.outliers_pct << "% may; "
            << result.advice << '\n';
  return tolerance_missed;
}

CleanResult clean_and_write(Arguments arguments) {
  check_options(arguments.clean);
  if (arguments.outputs.size() > 1) throw InputError("clean writes one file, so give -o once");
  check_scan_path(arguments.outputs[0]);
  Terminal terminal(arguments.quiet);
  arguments.clean.progress = terminal.callback();
  const ScanFile file = read_scan(arguments.scan);
  CleanResult result = about_file(arguments.scan, [&] { return clean(file.scan, arguments.clean); });
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  if (!arguments.clean.progress("writing")) throw Cancelled();
  write_scan(result.scan, arguments.outputs[0]);
  return result;
}

ParameterizeResult parameterize_and_write(Arguments arguments) {
  check_options(arguments.fit);
  if (!arguments.base_surface.empty()) check_model_path(arguments.base_surface);
  Terminal terminal(arguments.quiet);
  arguments.fit.progress = terminal.callback();
  const ScanFile file = read_scan(arguments.scan);
  ParameterizeResult result = about_file(arguments.scan, [&] { return parameterize(file.scan, arguments.fit); });
  result.warnings.insert(result.warnings.begin(), file.warnings.begin(), file.warnings.end());
  if (!arguments.base_surface.empty()) {
    if (!result.base_surface)
      throw InputError("--base-surface: the " + std::string(name_of(result.method)) + " parameterization has none; choose coons, bicubic-coons, tensor or dynamic");
    write_model({{{*result.base_surface}}, {}, arguments.fit.unit}, {arguments.base_surface});
  }
  for (const std::filesystem::path& path : arguments.outputs) write_parameters(file.scan, result, path);
  return result;
}

int run(const Arguments& arguments) {
  check_destinations(arguments);
  switch (arguments.command) {
    case Command::fit:
      return run_fit(arguments);
    case Command::clean:
      publish(clean_and_write(arguments), arguments);
      break;
    case Command::parameterize:
      publish(parameterize_and_write(arguments), arguments);
      break;
    case Command::info:
      publish(read_scan(arguments.scan), arguments);
      break;
    case Command::none:
      break;
  }
  return done;
}

int fail(const char* message, int status) {
  std::cerr << "nurbify: " << message << '\n';
  return status;
}

}  // namespace
}  // namespace nurbify::cli

int main(int count, char** words) {
  using namespace nurbify::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that outgrows its limit is then an ordinary write error
  try {
    return run(parse_arguments(count, words));
  } catch (const nurbify::Cancelled&) {
    return fail("interrupted; nothing was written", signalled + Terminal::interruption());
  } catch (const nurbify::InputError& error) {
    return fail(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; nothing was written", no_model);
  } catch (const std::exception& error) {
    return fail(error.what(), no_model);
  }
}
