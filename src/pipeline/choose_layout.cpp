#include "pipeline/choose_layout.h"

#include <fmt/format.h>

#include "layout/spectral.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

constexpr int most_preferred_layouts = 2, most_fallback_layouts = 3;
constexpr double retry_density = 1.5;

QuadLayout make_layout(Layout method, const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  switch (method) {
    case Layout::simplify:
      return simplify_layout(mesh, options, progress);
    case Layout::spectral:
      return spectral_layout(mesh, options, progress);
    default:
      throw ModelError("the method is not available");
  }
}

}  // namespace

LayoutChooser::LayoutChooser(const Scan& mesh, const Job& job)
    : mesh_(mesh),
      progress_(job.progress),
      options_{.patches = job.options.patches, .tolerance = job.goal.tolerance, .seed = job.options.seed},
      method_(job.options.layout == Layout::automatic ? Layout::simplify : job.options.layout) {}

QuadLayout LayoutChooser::next() {
  if (method_ != Layout::simplify) {
    try {
      return make_layout(method_, mesh_, options_, progress_);
    } catch (const ModelError& error) {
      fall_back(error.what());
    }
  }
  return make_layout(method_, mesh_, options_, progress_);
}

void LayoutChooser::reject(const std::vector<Vec3>& trouble) {
  options_.trouble.insert(options_.trouble.end(), trouble.begin(), trouble.end());
  ++options_.seed;
  ++rejected_;
  if (method_ != Layout::simplify) {
    if (rejected_ == most_preferred_layouts) fall_back("its fit folds or crosses itself");
    return;
  }
  if (rejected_ == most_fallback_layouts)
    throw ModelError("the fitted surface folds or crosses itself however it is laid out; the mesh may cross itself");
  // Naming a place twice does not make its patches any smaller.
  if (rejected_ > 1) options_.density *= retry_density;
}

void LayoutChooser::fall_back(std::string_view reason) {
  warnings_.push_back(
      fmt::format("the {} layout was given up ({}), so the simplify layout is used", name_of(method_), reason));
  method_ = Layout::simplify;
  rejected_ = 0;
}

}  // namespace nurbify
