#include "pipeline/plan/part_warnings.h"

#include <fmt/format.h>

#include "core/words.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

void warn_of_demotions(const Trial& trial, std::vector<std::string>& sentences) {
  constexpr std::size_t most_listed = 5;
  const std::vector<Demotion>& demotions = trial.part.demotions;
  for (const auto& [type, place] : std::span(demotions).first(std::min(most_listed, demotions.size())))
    sentences.push_back(fmt::format("the region at {} is a {} whose edges could not be made, and is free-form",
                                    coordinates_of(place, trial.survey), name_of(type)));
  if (demotions.size() > most_listed)
    sentences.push_back(fmt::format("{} free-form for the same reason",
                                    counted(demotions.size() - most_listed, "more region is", "more regions are")));
}

void warn_of_patches(const Trial& trial, std::vector<std::string>& sentences) {
  const LabelledMesh& labelled = *trial.part.labelled;
  const std::vector<Region>& regions = labelled.regions.list;
  const auto patched = [](const Region& region) { return region.is_patch ? region.area : 0; };
  const auto largest = std::ranges::max_element(regions, {}, patched);
  if (!largest->is_patch) return;
  const double area = std::transform_reduce(regions.begin(), regions.end(), 0.0, std::plus(), patched);
  const std::vector<int>& labels = labelled.regions.of_triangle;
  const auto triangle = static_cast<int>(std::ranges::find(labels, largest - regions.begin()) - labels.begin());
  sentences.push_back(fmt::format(
      "{}, {:.2g}% of the area, in place of detail that the scan shows too poorly; the largest is at {}",
      counted(std::ranges::count_if(regions, &Region::is_patch), "spline patch stands", "spline patches stand"),
      100 * area / surface_area(labelled.mesh), coordinates_of(centre_of(labelled.mesh, triangle), trial.survey)));
}

void warn_of_gaps(const Trial& trial, std::vector<std::string>& sentences) {
  const ClosedGaps& gaps = trial.part.gaps;
  if (trial.part.leaves_gaps)
    sentences.emplace_back(
        "the faces do not join when they are carried across what was not scanned, so that is left open");
  if (gaps.count == 0) return;
  sentences.push_back(fmt::format("{:.2g}% of the area was not scanned, and is filled by carrying the faces across {}",
                                  100 * gaps.share, counted(gaps.count, "gap")));
  if (!gaps.blind_bores.empty())
    sentences.push_back(
        fmt::format("the scan does not show the bottom of {}, as at {}; a flat closes it where the scan ends",
                    counted(gaps.blind_bores.size(), "bore"), coordinates_of(gaps.blind_bores[0], trial.survey)));
}

}  // namespace

std::vector<std::string> warnings_of(const Part& part, const Trial& trial) {
  constexpr double widest_smooth_bend = radians(0.5);
  const LabelledMesh& labelled = *trial.part.labelled;
  std::vector<std::string> sentences;
  if (labelled.blur > 0 && !labelled.is_inlaid) warn_of_gaps(trial, sentences);
  if (!labelled.has_splines() && !labelled.is_inlaid) return sentences;
  warn_of_demotions(trial, sentences);
  warn_of_patches(trial, sentences);
  if (part.widest_bend > widest_smooth_bend)
    sentences.push_back(fmt::format("faces that run smoothly into each other meet at up to {:.2g} degrees",
                                    part.widest_bend / radians(1)));
  return sentences;
}

}  // namespace nurbify
