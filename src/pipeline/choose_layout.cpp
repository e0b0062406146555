#include "pipeline/choose_layout.h"

#include <fmt/format.h>

#include "core/geometry.h"
#include "layout/creases.h"
#include "layout/spectral.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

constexpr int most_layouts = 3;  // by one method
constexpr double retry_density = 1.5;

QuadLayout make_layout(Layout method, const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  switch (method) {
    case Layout::simplify:
      return simplify_layout(mesh, options, progress);
    case Layout::spectral:
      return spectral_layout(mesh, options, progress);
    default:
      return field_layout(mesh, options, progress);
  }
}

LayoutOptions layout_options(const Job& job) {
  const FitOptions& options = job.options;
  LayoutOptions result{.patches = options.patches,
                       .tolerance = job.goal.tolerance,
                       .seed = options.seed,
                       .creases = options.creases.find,
                       .noise = job.noise.sigma};
  if (options.creases.angle) result.crease_angle = radians(*options.creases.angle);
  return result;
}

}  // namespace

LayoutChooser::LayoutChooser(const Scan& mesh, const Job& job)
    : mesh_(mesh),
      progress_(job.progress),
      options_(layout_options(job)),
      method_(job.options.layout == Layout::automatic ? Layout::field : job.options.layout) {}

QuadLayout LayoutChooser::next() {
  for (;;) {
    try {
      return make_layout(method_, mesh_, options_, progress_);
    } catch (const ModelError& error) {
      if (!fall_back(error.what())) throw;
    }
  }
}

void LayoutChooser::reject(const std::vector<Vec3>& trouble) {
  options_.trouble.insert(options_.trouble.end(), trouble.begin(), trouble.end());
  ++options_.seed;
  // Naming a place twice does not make its patches any smaller.
  if (++rejected_ > 1) options_.density *= retry_density;
  if (rejected_ == most_layouts && !fall_back("its fit folds or crosses itself"))
    throw ModelError("the fitted surface folds or crosses itself however it is laid out; the mesh may cross itself");
}

bool LayoutChooser::fall_back(std::string_view reason) {
  if (method_ != Layout::simplify) {
    warnings_.push_back(
        fmt::format("the {} layout was given up ({}), so the simplify layout is used", name_of(method_), reason));
  } else if (!find_creases(mesh_, options_).empty()) {
    warnings_.push_back(fmt::format("the layout with creases was given up ({}), so sharp edges are rounded", reason));
    options_.creases = false;
  } else {
    return false;
  }
  method_ = Layout::simplify;
  options_.density = 1;
  rejected_ = 0;
  return true;
}

}  // namespace nurbify
