#include "arguments.h"

#include <CLI/CLI.hpp>

#include "values.h"

namespace nurbify::cli {
namespace {

// Adds flags to one command, under the heading that was set last.
class Flags {
 public:
  explicit Flags(CLI::App* command) : command_(command) {}

  void heading(std::string text) { heading_ = std::move(text); }

  template <class Target, class Parse>
  CLI::Option* value(const std::string& name, const std::string& kind, Target& target, Parse parse,
                     const std::string& help) {
    const auto store = [name, parse, &target](const std::string& text) {
      try {
        target = parse(text);
      } catch (const InputError& error) {
        throw InputError(name.substr(name.find("--")) + ": " + error.what());
      }
    };
    return command_->add_option_function<std::string>(name, store, help)->type_name(kind)->group(heading_);
  }

  template <class Enum>
  void choice(const std::string& name, Enum& target, const std::string& help) {
    value(name, "NAME", target, value_named<Enum>, help + ": " + names_of<Enum>());
  }

  template <class Target>
  CLI::Option* plain(const std::string& name, const std::string& kind, Target& target, const std::string& help) {
    return command_->add_option(name, target, help)->type_name(kind)->group(heading_);
  }

  void toggle(const std::string& name, bool& target, const std::string& help) {
    command_->add_flag(name, target, help)->group(heading_);
  }

  template <class Target>
  void required(const std::string& name, Target& target, const std::string& help) {
    command_->add_option(name, target, help)->type_name("")->required();
  }

 private:
  CLI::App* command_;
  std::string heading_ = "Options";
};

Flags add_command(CLI::App& app, Arguments& arguments, Command command, const std::string& name,
                  const std::string& help) {
  CLI::App* added = app.add_subcommand(name, help);
  added->callback([&arguments, command] { arguments.command = command; });
  Flags flags(added);
  flags.required("SCAN", arguments.scan, "The point cloud or mesh");
  return flags;
}

void add_outputs(Flags& flags, Arguments& arguments, const std::string& help) {
  flags.plain("-o,--output", "FILE", arguments.outputs, help)->required()->allow_extra_args(false);
}

void add_reading(Flags& flags, ReadOptions& options) {
  flags.value("--columns", "X,Y,Z", options.columns, parse_columns,
              "The columns of a table that hold the point, counted from 1");
  flags.value("--grid", "DX[,DY]", options.grid, parse_spacing,
              "Read a table as a matrix of heights with this spacing");
}

void add_units(Flags& flags, ReadOptions& options) {
  flags.value("--units", "NAME", options.unit, value_named<Unit>,
              "The scan's unit: " + names_of<Unit>() + "; default: the file's own, or mm");
}

void add_origin(Flags& flags, FitOptions& options) {
  flags.value("--origin", "centre|X,Y,Z", options.origin, parse_origin,
              "The point of the scan that is the model's origin");
}

void add_common(Flags& flags, Arguments& arguments) {
  add_reading(flags, arguments.read);
  flags.plain("--json", "FILE", arguments.json, "Write the figures as JSON; - is standard output");
  flags.toggle("-q,--quiet", arguments.quiet, "Print only warnings and errors");
  flags.toggle("--progress", arguments.progress, "Print a line on standard error for each new activity");
}

void add_tolerance(Flags& flags, FitOptions& options) {
  flags.value("-t,--tolerance", "T", options.tolerance, parse_length,
              "A length, or a share of the diagonal such as 0.1%; default: 0.1% or three times the noise");
  flags.value("--outliers", "PCT", options.outliers_pct, parse_percentage,
              "The share of points that may miss the tolerance; default: 1");
}

void add_page(Flags& flags, Arguments& arguments) {
  flags.value(
      "--report", "FILE", arguments.report,
      [](std::string_view text) {
        return parse_path(text, {".html", ".htm"});
      },
      "Write a page to inspect the result in a browser: .html");
}

void add_threads(Flags& flags, int& threads) {
  flags.plain("--threads", "N", threads, "Default: one for each core; the result is the same for any number");
}

void add_running(Flags& flags, FitOptions& options) {
  add_threads(flags, options.threads);
  flags.plain("--seed", "N", options.seed, "Seeds the random choices; default: 1");
}

void add_charts(Flags& flags, Arguments& arguments) {
  FitOptions& options = arguments.fit;
  flags.heading("One patch or tube");
  flags.choice("--parameterization", options.parameterization, "How points get their (u, v)");
  flags.value("--axis", "X,Y,Z", options.axis, parse_vector, "The plane's normal, or the cylinder's axis");
  flags.plain("--boundary", "FILE", arguments.boundary,
              "Four side curves: STEP, IGES, or blocks of points parted by blank lines");
  flags.value("--corners", "X,Y,Z;...", options.corners, parse_points,
              "Four points at which to cut the outline into sides, or more for a polygon");
  flags.value("--base-points", "PCT", options.base_points_pct, parse_percentage,
              "The share of points that a base surface is fitted to; default: 30");
  flags.value("--base-net", "NxM", options.base_net, parse_size,
              "The base surface's net; default: 16x16 to 40x40, by its sides, or up to 25x25 if dynamic");
  flags.plain("--base-rounds", "K", options.base_rounds, "How often it is fitted, each time from the last; default: 1");
}

void add_parameterize(CLI::App& app, Arguments& arguments) {
  Flags flags =
      add_command(app, arguments, Command::parameterize, "parameterize", "Give each point of a scan its (u, v)");
  add_outputs(flags, arguments, "A table of x,y,z,u,v in the scan's order");
  flags.plain("--base-surface", "FILE", arguments.base_surface, "Also write the base surface, as .step or .igs");
  flags.value("--shape", "NAME", arguments.fit.shape, value_named<Shape>,
              "What to make a chart for: auto, patch, tube");
  add_units(flags, arguments.read);
  add_common(flags, arguments);
  add_charts(flags, arguments);
  flags.heading("Other");
  add_running(flags, arguments.fit);
}

void add_fit(CLI::App& app, Arguments& arguments) {
  FitOptions& options = arguments.fit;
  Flags flags = add_command(app, arguments, Command::fit, "fit", "Fit a NURBS model to a scan");
  add_outputs(flags, arguments, "The model: .step or .igs, or as triangles .stl, .obj or .ply; may be repeated");
  add_tolerance(flags, options);
  flags.choice("--shape", options.shape, "What to make");
  flags.choice("--holes", options.holes, "What to do with holes");
  add_units(flags, arguments.read);
  add_origin(flags, options);
  flags.toggle("--align", options.align, "Put the model on its own axes: its main plane or axis on Z");
  flags.value("--round", "STEP", options.round, parse_number,
              "Make a part's sizes multiples of this length, and its angles whole degrees, where the tolerance holds");
  flags.value("--symmetry", "PLANE", options.symmetry, parse_symmetry,
              "Make the model its own mirror image: none, auto, or NX,NY,NZ,D for the plane n.x = d");
  flags.value("--thicken", "T", options.thicken, parse_number,
              "Make a solid wall of this thickness on the outer side, or the inner one if negative");
  add_page(flags, arguments);
  flags.value(
      "--features", "FILE", arguments.features, [](std::string_view text) { return parse_path(text, {".csv"}); },
      "Write the table of a part's holes, planes and other exact faces: .csv");
  add_common(flags, arguments);
  flags.toggle("-v,--verbose", arguments.verbose, "List what was tried, and why it was dropped, on standard error");

  flags.heading("Surfaces");
  flags.value("--degree", "P[xQ]", options.degree, parse_size, "From 1 to 7; default: 3");
  flags.value("--control-points", "NxM", options.control_points, parse_size,
              "A net of exactly this size, in place of one that grows");
  flags.choice("--fairing", options.fairing, "What shapes the surface between the data");
  flags.value("--smoothing", "W", options.smoothing, parse_number,
              "Multiplies the automatic weight of the fairing; default: 1");
  flags.choice("--solver", options.solver, "How control points are found");
  flags.choice("--weights", options.weights, "Whether to make the surfaces rational for a closer fit");

  add_charts(flags, arguments);
  flags.toggle("--untrimmed", options.untrimmed, "Extend the data to a whole four-sided patch, in place of trimming");
  flags.value("--thin", "T", options.thin, parse_length, "Fit only as many points as show the shape to this accuracy");

  flags.heading("Networks of patches");
  flags.choice("--layout", options.layout, "How to divide the scan into patches");
  flags.plain("--patches", "N", options.patches, "About how many patches to make");
  flags.toggle("--merge", options.merge, "Join the patches into few large faces, as --shape auto does by itself");
  flags.choice("--regularize", options.regularize, "How the points of each patch get their (u, v)");
  flags.value("--creases", "ANGLE", options.creases, parse_creases,
              "Which edges stay sharp: auto, none, or their least bend in degrees");

  flags.heading("Other");
  flags.value("--mesh-tolerance", "T", arguments.mesh_tolerance, parse_length,
              "The chord error of .stl, .obj and .ply output; default: a fifth of the tolerance");
  flags.value("--budget", "X", options.budget, parse_number,
              "Multiplies the work that the search for a model may take; default: 1");
  add_running(flags, options);
}

void add_compare(CLI::App& app, Arguments& arguments) {
  Flags flags =
      add_command(app, arguments, Command::compare, "compare", "Measure a scan against any STEP or IGES file");
  flags.required("MODEL", arguments.model, "The STEP or IGES file, in the scan's coordinates unless --align is given");
  flags.value(
      "-o,--output", "FILE", arguments.outputs,
      [](std::string_view text) { return std::vector{parse_path(text, {".ply"})}; },
      "Write the scan coloured by deviation: .ply");
  add_tolerance(flags, arguments.fit);
  add_units(flags, arguments.read);
  add_origin(flags, arguments.fit);
  flags.toggle("--align", arguments.fit.align, "Move the scan onto the model first, from any pose");
  add_page(flags, arguments);
  add_common(flags, arguments);
  add_threads(flags, arguments.fit.threads);
}

void add_clean(CLI::App& app, Arguments& arguments) {
  CleanOptions& options = arguments.clean;
  Flags flags = add_command(app, arguments, Command::clean, "clean", "Repair a mesh, and clean a scan step by step");
  add_outputs(flags, arguments, "The cleaned scan: .ply, .obj, .off, .stl or .xyz");
  flags.toggle("--remove-outliers", options.remove_outliers, "Remove stray points, and a mesh's spikes");
  flags.toggle("--denoise", options.denoise, "Smooth the surface without shrinking it");
  flags.toggle("--mesh", options.mesh, "Turn a bare cloud into a mesh");
  flags.toggle("--smooth-boundary", options.smooth_boundary, "Smooth the outlines, keeping their corners");
  flags.toggle("--fill-holes", options.fill_holes, "Close all holes but an open scan's outline");
  flags.value("--radius", "R", options.radius, parse_length,
              "How far smoothing reaches: a length, or a share of the diagonal such as 1%; default: automatic");
  flags.value("--corners", "X,Y,Z;...", options.corners, parse_points, "The corners to keep; default: they are found");
  add_common(flags, arguments);
  add_threads(flags, options.threads);
}

// Boundary curves from a CAD file are scaled to the scan's unit.
void use_unit(Unit unit, Arguments& arguments) {
  arguments.fit.unit = unit;
  if (!arguments.boundary.empty()) arguments.fit.boundary = read_boundary(arguments.boundary, unit);
}

}  // namespace

Arguments parse_arguments(int count, const char* const* words) {
  Arguments arguments{.line = "nurbify"};
  for (int i = 1; i < count; ++i) arguments.line += " " + quoted_for_shell(words[i]);
  CLI::App app("Turns 3-D scans into NURBS CAD models. Start with: nurbify fit scan.stl -o part.step", "nurbify");
  app.set_version_flag("--version", "nurbify " NURBIFY_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Exit status: 0 done; 3 a valid model was written but misses the tolerance; 2 bad usage or input; 1 no valid "
      "model.");
  add_fit(app, arguments);
  add_compare(app, arguments);
  add_clean(app, arguments);
  add_parameterize(app, arguments);
  Flags info = add_command(app, arguments, Command::info, "info", "Describe a scan");
  add_common(info, arguments);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (arguments.command == Command::none)
    throw InputError("no command given; try 'nurbify fit SCAN -o MODEL.step', or see --help");
  use_unit(arguments.read.unit.value_or(arguments.fit.unit), arguments);
  return arguments;
}

ScanFile read_input(Arguments& arguments) {
  ScanFile file = read_scan(arguments.scan, arguments.read);
  if (file.unit && file.unit != arguments.fit.unit) use_unit(*file.unit, arguments);
  return file;
}

}  // namespace nurbify::cli
