// clean and parameterize, which make another scan or a table of one.
#include "commands.h"
#include "outputs.h"
#include "terminal.h"

namespace nurbify::cli {
namespace {

CleanResult clean_and_write(Arguments arguments) {
  check_options(arguments.clean);
  if (arguments.outputs.size() > 1) throw InputError("clean writes one file, so give -o once");
  check_scan_path(arguments.outputs[0]);
  Terminal terminal(arguments.quiet, arguments.progress);
  arguments.clean.progress = terminal.callback();
  const ScanFile file = read_input(arguments);
  CleanResult result = about_file(arguments.scan, [&] { return clean(file.scan, arguments.clean); });
  add_file_notes(file, result);
  if (!arguments.clean.progress("writing")) throw Cancelled();
  write_scan(result.scan, arguments.outputs[0]);
  return result;
}

ParameterizeResult parameterize_and_write(Arguments arguments) {
  check_options(arguments.fit);
  if (!arguments.base_surface.empty()) check_model_path(arguments.base_surface);
  Terminal terminal(arguments.quiet, arguments.progress);
  arguments.fit.progress = terminal.callback();
  const ScanFile file = read_input(arguments);
  ParameterizeResult result = about_file(arguments.scan, [&] { return parameterize(file.scan, arguments.fit); });
  add_file_notes(file, result);
  if (!arguments.fit.progress("writing")) throw Cancelled();
  if (!arguments.base_surface.empty()) {
    if (!result.base_surface)
      throw InputError("--base-surface: the " + std::string(name_of(result.method)) +
                       " parameterization has none; choose coons, bicubic-coons, tensor or dynamic");
    write_model({{{*result.base_surface}}, {}, arguments.fit.unit}, {arguments.base_surface});
  }
  for (const std::filesystem::path& path : arguments.outputs) write_parameters(file.scan, result, path);
  return result;
}

}  // namespace

ExitStatus run_clean(const Arguments& arguments) {
  publish(clean_and_write(arguments), arguments);
  return done;
}

ExitStatus run_parameterize(const Arguments& arguments) {
  publish(parameterize_and_write(arguments), arguments);
  return done;
}

}  // namespace nurbify::cli
