// fit and compare, which measure a scan against a model and give a verdict.
#include "commands.h"
#include "outputs.h"
#include "terminal.h"

namespace nurbify::cli {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

template <class Result>
void add_reading(const ScanFile& file, double seconds, Result& result) {
  add_file_notes(file, result);
  result.seconds.insert(result.seconds.begin(), {"read", seconds});
}

// The page is made before any file is written, so that an interrupt meanwhile leaves them all as they were.
template <class Result, class WriteOutputs>
void write_with_report(Result& result, const Scan& scan, const Arguments& arguments, const ReportOptions& options,
                       const WriteOutputs& write_outputs) {
  std::string page;
  if (!arguments.report.empty()) {
    const auto start = Clock::now();
    page = to_html(result, scan, options);
    result.seconds.emplace_back("report", seconds_since(start));
  }
  const auto start = Clock::now();
  write_outputs();
  if (!page.empty()) write_text(page, arguments.report);
  result.seconds.emplace_back("write", seconds_since(start));
}

FitResult fit_and_write(Arguments arguments) {
  Terminal terminal(arguments.quiet, arguments.progress);
  arguments.fit.progress = terminal.callback();
  const auto start = Clock::now();
  const ScanFile file = read_input(arguments);
  const double reading = seconds_since(start);
  FitResult result = about_file(arguments.scan, [&] { return fit(file.scan, arguments.fit); });
  add_reading(file, reading, result);

  const double mesh_tolerance = arguments.mesh_tolerance.value_or(Length{}).resolve(result.diagonal);
  const ReportOptions report{arguments.scan.filename(), arguments.line, arguments.fit.threads, terminal.callback()};
  write_with_report(result, file.scan, arguments, report, [&] {
    write_model(result.model, arguments.outputs, {result.tolerance, mesh_tolerance, terminal.callback()});
    if (!arguments.features.empty()) write_text(feature_table(result).csv, arguments.features);
  });
  return result;
}

CompareResult compare_and_write(Arguments arguments) {
  Terminal terminal(arguments.quiet, arguments.progress);
  const FitOptions& given = arguments.fit;
  const CompareOptions options{given.tolerance,     given.outliers_pct, given.threads,
                               terminal.callback(), given.origin,       given.align};
  check_options(options);
  const auto start = Clock::now();
  const ScanFile file = read_input(arguments);
  Model model = read_model(arguments.model, given.unit);
  const double reading = seconds_since(start);
  CompareResult result = about_file(arguments.scan, [&] { return compare(file.scan, std::move(model), options); });
  add_reading(file, reading, result);

  const std::string title = arguments.scan.filename().string() + " against " + arguments.model.filename().string();
  write_with_report(result, file.scan, arguments, {title, arguments.line, options.threads, options.progress}, [&] {
    if (!options.progress("writing")) throw Cancelled();
    for (const std::filesystem::path& path : arguments.outputs) write_coloured_scan(file.scan, result, path);
  });
  return result;
}

template <class Result>
ExitStatus conclude(const Result& result, const Arguments& arguments, std::string_view subject,
                    std::string_view advice) {
  publish(result, arguments);
  if (result.tolerance_met) return done;
  std::cout.flush();
  std::cerr.precision(3);
  std::cerr << "nurbify: " << subject << " misses the tolerance: " << 100 - result.deviation.within_pct
            << "% of points lie beyond " << result.tolerance << ", where " << arguments.fit.outliers_pct << "% may"
            << (advice.empty() ? "" : "; ") << advice << '\n';
  return tolerance_missed;
}

}  // namespace

ExitStatus run_fit(const Arguments& arguments) {
  check_options(arguments.fit);
  for (const std::filesystem::path& path : arguments.outputs) check_model_path(path);
  const FitResult result = fit_and_write(arguments);
  if (arguments.verbose) std::cerr << list_attempts(result);
  return conclude(result, arguments, "the model is valid but", result.advice);
}

ExitStatus run_compare(const Arguments& arguments) {
  return conclude(compare_and_write(arguments), arguments, "the scan", "");
}

}  // namespace nurbify::cli
