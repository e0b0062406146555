#include "pipeline/choose_layout.h"

#include <fmt/format.h>

#include "core/geometry.h"
#include "layout/creases/creases.h"
#include "layout/spectral/spectral.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

constexpr int layouts_per_method = 2, layouts_by_last_method = 4;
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

}  // namespace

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

LayoutChooser::LayoutChooser(const Scan& mesh, const Job& job)
    : mesh_(mesh),
      progress_(job.progress),
      options_(layout_options(job)),
      first_method_(job.options.layout == Layout::automatic ? Layout::field : job.options.layout),
      method_(first_method_) {}

QuadLayout LayoutChooser::next() {
  for (;;) {
    try {
      return make_layout(method_, mesh_, options_, progress_);
    } catch (const RaggedCreases& error) {
      give_up_creases(error.what());
    } catch (const ModelError& error) {
      if (!fall_back(error.what())) throw;
    }
  }
}

bool LayoutChooser::reject(std::string_view reason, const std::vector<Vec3>& trouble) {
  options_.trouble.insert(options_.trouble.end(), trouble.begin(), trouble.end());
  ++options_.seed;
  if (++rejected_ < layouts_per_method || fall_back(reason)) return true;
  // Naming a place twice does not make its patches any smaller.
  options_.density *= retry_density;
  return rejected_ < layouts_by_last_method;
}

bool LayoutChooser::fall_back(std::string_view reason) {
  if (method_ != Layout::simplify) {
    why_simplify_ = reason;
    method_ = Layout::simplify;
    rejected_ = 0;
    return true;
  }
  if (find_creases(mesh_, options_).empty()) return false;
  give_up_creases(reason);
  return true;
}

void LayoutChooser::give_up_creases(std::string_view reason) {
  why_no_creases_ = reason;
  options_.creases = false;
  options_.trouble.clear();
  method_ = first_method_;
  rejected_ = 0;
}

std::vector<std::string> LayoutChooser::warnings() const {
  std::vector<std::string> warnings;
  if (method_ != first_method_)
    warnings.push_back(fmt::format("the {} layout was given up ({}), so the simplify layout is used",
                                   name_of(first_method_), why_simplify_));
  if (!why_no_creases_.empty())
    warnings.push_back(
        fmt::format("the layout with creases was given up ({}), so sharp edges are rounded", why_no_creases_));
  return warnings;
}

}  // namespace nurbify
