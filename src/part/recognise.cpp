#include "part/recognise.h"

#include <set>

#include "core/disjoint_sets.h"
#include "features/exported/find_regions.h"
#include "features/find_relations.h"
#include "features/refit.h"
#include "features/relabel.h"
#include "features/rolling_ball.h"
#include "features/scanned/chamfer_runs.h"
#include "features/scanned/find_regions.h"
#include "features/scanned/necks.h"
#include "features/scanned/risers.h"
#include "mesh/thin_out.h"
#include "part/follow_contacts.h"
#include "part/networks/cut_inlays.h"
#include "part/patches/lost_detail.h"
#include "part/slivers.h"

namespace nurbify {
namespace {

constexpr double widest_gap_share = 0.015;  // of the tolerance

LabelledMesh unlabelled(HalfEdgeMesh mesh, double noise, double tolerance) {
  return {.mesh = std::move(mesh),
          .noise = noise,
          .tolerance = tolerance,
          .widest_gap = widest_gap_share * std::min(tolerance, usual_tolerance)};
}

// Relations may have shown that two neighbours are one surface.
void merge_equals(LabelledMesh& labelled, const std::vector<LabelChain>& chains) {
  const std::vector<Region>& regions = labelled.regions.list;
  DisjointSets same(static_cast<int>(regions.size()));
  bool has_merged = false;
  for (const LabelChain& chain : chains) {
    if (chain.right < 0 || regions[chain.left].free_form || regions[chain.right].free_form) continue;
    const ExactSurface &a = regions[chain.left].surface, &b = regions[chain.right].surface;
    const auto coincide_at = [&](const Vec3& point) {
      const Offset first = offset_from(a, point), second = offset_from(b, point);
      return std::abs(first.distance - second.distance) + (first.normal - second.normal).norm() < 1e-8;
    };
    if (a.type == b.type && std::ranges::all_of(regions[chain.left].support, coincide_at))
      has_merged |= same.join(chain.left, chain.right);
  }
  if (!has_merged) return;
  for (int& label : labelled.regions.of_triangle) label = same.root(label);
  split_into_pieces(labelled.mesh, labelled.regions);
}

void relate_once(LabelledMesh& labelled) {
  const std::vector<LabelChain> chains = find_label_chains(labelled.mesh, labelled.regions.of_triangle);
  refit_under(find_relations(labelled.mesh, labelled.regions.list, chains, labelled.blur), labelled.regions.list);
  if (labelled.blur > 0) {
    seat_fillets(labelled.mesh, chains, labelled.blur, labelled.tolerance / 2, labelled.regions.list);
    seat_chamfers(labelled.mesh, chains, labelled.blur, labelled.tolerance / 2, labelled.regions.list);
  }
  merge_equals(labelled, chains);
}

// Whether each region is no wider than the tolerance, and has only exact neighbours.
std::vector<char> find_specks(const LabelledMesh& labelled) {
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<double> perimeters(regions.size());
  std::vector<char> specks(regions.size(), true);
  for (int h = 0; h < labelled.mesh.twins.size(); ++h) {
    const int twin = labelled.mesh.twins[h];
    if (twin < 0 || labels[twin / 3] == labels[h / 3]) continue;
    perimeters[labels[h / 3]] += edge_length(labelled.mesh, h);
    if (regions[labels[twin / 3]].free_form) specks[labels[h / 3]] = false;
  }
  for (std::size_t i = 0; i < regions.size(); ++i)
    specks[i] &= 2 * regions[i].area < 1.5 * labelled.tolerance * perimeters[i];
  return specks;
}

void restore_narrow_faces(LabelledMesh& labelled) {
  const bool is_blunted = labelled.margin == 0;  // only the mesh of a cloud has a margin
  const Samples samples(labelled.mesh, is_blunted, labelled.noise, labelled.tolerance);
  restore_necks(samples, labelled.regions);
  restore_rims(samples, labelled.regions);
  remove_pinches(labelled.mesh, labelled.regions.of_triangle);
}

}  // namespace

void relate(LabelledMesh& labelled) {
  relate_once(labelled);
  if (labelled.blur == 0 || !follow_contacts(labelled)) return;
  // Two contacts may run closer together than the triangles can show.
  if (!labelled.has_splines()) {
    restore_narrow_faces(labelled);
    split_into_pieces(labelled.mesh, labelled.regions);
  }
  relate_once(labelled);
}

LabelledMesh recognise_export(HalfEdgeMesh mesh, double rounding, double tolerance, const Progress& progress) {
  remove_slivers(mesh, 2 * rounding);
  LabelledMesh labelled = unlabelled(std::move(mesh), rounding, tolerance);
  labelled.regions = find_exported_regions(labelled.mesh, rounding, tolerance, progress);
  return labelled;
}

std::optional<LabelledMesh> recognise_scan(HalfEdgeMesh mesh, bool is_blunted, double noise, double tolerance,
                                           const Progress& progress) {
  LabelledMesh labelled = unlabelled(std::move(mesh), noise, tolerance);
  const Samples samples(labelled.mesh, is_blunted, noise, tolerance);
  std::optional<Regions> regions = find_scanned_regions(samples, progress);
  if (!regions) return std::nullopt;
  labelled.regions = std::move(*regions);
  labelled.blur = samples.blur();
  labelled.margin = is_blunted ? 0 : samples.spacing / 4;
  return labelled;
}

std::optional<LabelledMesh> recognise_inlays(HalfEdgeMesh mesh, double noise, double tolerance, double strictness,
                                             const Progress& progress) {
  LabelledMesh labelled = unlabelled(std::move(mesh), noise, tolerance);
  constexpr std::size_t most_vertices = 30000;
  if (labelled.mesh.points.size() > most_vertices)
    labelled.mesh = thinned_out(std::move(labelled.mesh), thinning_for_fit(labelled.tolerance, labelled.noise));
  // A face of a casting uses much of the tolerance for its form error.
  const Samples samples(labelled.mesh, true, std::max(noise, std::min(tolerance, usual_tolerance) / 4), tolerance);
  const Inlays inlays = find_inlays(samples, strictness, progress);
  if (inlays.list.empty()) return std::nullopt;
  labelled.blur = samples.blur();
  labelled.is_inlaid = true;
  cut_inlays(inlays, strictness, labelled);
  if (std::ranges::all_of(labelled.regions.list, &Region::free_form)) return std::nullopt;
  return labelled;
}

std::vector<Vec3> give_up_regions(LabelledMesh& labelled, const std::vector<Fault>& flaws) {
  std::vector<Region>& regions = labelled.regions.list;
  const bool is_scan = labelled.blur > 0;
  const std::vector<char> specks = is_scan ? std::vector<char>(regions.size(), true) : find_specks(labelled);
  std::set<int> given_up;
  std::vector<Vec3> places;
  for (const auto& [flaw, spots] : flaws) {
    if (flaw.empty() || std::ranges::any_of(flaw, [&](int region) { return given_up.contains(region); })) continue;
    const int least = std::ranges::min(flaw, {}, [&](int region) {
      const Region& own = regions[region];
      return specks[region] ? std::tuple(0, own.area)
                            : std::tuple(own.free_form ? 3 : 1 + is_plane(own.surface), own.area);
    });
    if (is_scan ? !is_dispensable(labelled, least) : regions[least].free_form && !specks[least]) continue;
    given_up.insert(least);
    places.push_back(regions[least].support.empty() ? regions[least].surface.origin : regions[least].support[0]);
    regions[least].free_form = !specks[least];
  }
  if (is_scan && (given_up.empty() || given_up.size() == regions.size())) return {};
  std::vector<int>& labels = labelled.regions.of_triangle;
  for (int& label : labels)
    if (specks[label] && given_up.contains(label)) label = no_label;
  flood_labels(labelled.mesh, labels, [&](int triangle, int region) {
    return 10 * labelled.residual_of(triangle, region) / labelled.tolerance;
  });
  if (is_scan) restore_narrow_faces(labelled);
  split_into_pieces(labelled.mesh, labelled.regions);
  if (is_scan) relate_once(labelled);
  return places;
}

}  // namespace nurbify
