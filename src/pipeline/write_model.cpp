#include <fmt/format.h>

#include <optional>

#include "brep/measures.h"
#include "brep/tessellate.h"
#include "cad/cad_model.h"
#include "core/output_file.h"
#include "core/progress.h"
#include "io/write_scan.h"

namespace nurbify {
namespace {

constexpr double default_tolerance_share = 1e-3, default_mesh_share = 0.2;

enum class Format { step, iges, mesh };

Format format_of(const std::filesystem::path& path) {
  const std::string extension = lowercase_extension(path);
  if (extension == ".step" || extension == ".stp") return Format::step;
  if (extension == ".igs" || extension == ".iges") return Format::iges;
  if (extension == ".stl" || extension == ".obj" || extension == ".ply") return Format::mesh;
  throw InputError(fmt::format(
      "cannot write {}: a model's name must end in .step, .stp, .igs, .iges, .stl, .obj or .ply", path.string()));
}

}  // namespace

void check_model_path(const std::filesystem::path& path) {
  format_of(path);
  check_writable(path);
}

void write_model(const Model& model, const std::vector<std::filesystem::path>& paths, const WriteOptions& options) {
  for (const std::filesystem::path& path : paths) check_model_path(path);
  for (const double length : {options.tolerance, options.mesh_tolerance})
    if (!(length >= 0 && std::isfinite(length))) throw InputError(fmt::format("a tolerance cannot be {}", length));
  const Progress progress(options.progress);
  progress.report("checking the model");
  const Brep brep = to_brep(model);
  const double tolerance =
      options.tolerance > 0 ? options.tolerance : default_tolerance_share * approximate_bounds(brep).diagonal().norm();
  const CadModel cad(brep, model.unit, tolerance);
  if (!cad.flaws().empty()) throw ModelError(cad.flaws()[0].message);

  const double chord_error = options.mesh_tolerance > 0 ? options.mesh_tolerance : default_mesh_share * tolerance;
  std::optional<Scan> mesh;
  std::vector<OutputFile> files;
  for (const std::filesystem::path& path : paths) {
    progress.report(fmt::format("writing {}", path.filename().string()));
    const Format format = format_of(path);
    if (format == Format::mesh) {
      if (!mesh) mesh = tessellate_with_places(brep, chord_error).mesh;
      write_scan(*mesh, files.emplace_back(path));
    } else {
      const std::string name = path.stem().string(), text = format == Format::step ? cad.step(name) : cad.iges(name);
      files.emplace_back(path).write(text);
    }
  }
  progress.report("saving");
  OutputFile::commit(files);
}

}  // namespace nurbify
