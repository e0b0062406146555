// Branch, Prieto and Boulanger's layout, with what Dong et al., "Spectral Surface Quadrangulation" (2006), add to make
// it work on scans. Masses are measured in patch sizes, so the waves are shorter where patches should be smaller, and
// one eigenvalue gives cells of the right size on every mesh. Several eigenfunctions near it are scored by their
// complexes, and the best that can be drawn and relaxed is taken.
#include "layout/spectral/spectral.h"

#include "core/sorting.h"
#include "layout/quads/quad_moves.h"
#include "layout/quads/relax.h"
#include "layout/size_rounds.h"
#include "layout/spectral/eigenfunctions.h"
#include "layout/spectral/morse_cells.h"

namespace nurbify {
namespace {

// cos x + cos y has cells of area 1 at eigenvalue pi^2, and a random wave at 10.9. Cancellation removes some.
constexpr double eigenvalue = 12;
constexpr double persistence = 0.1;  // of the root mean square
constexpr int candidates = 12, most_drawn = 4, most_sizings = 4;
constexpr double border_spacing = 1.5;  // between minima, in patch sides
constexpr double fewer_patches = 0.8;

// The corners of each border, and then its lowest vertices that are not too close together.
std::vector<int> border_minima(const WorkingMesh& working, const std::vector<double>& values) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  std::vector<int> minima;
  for (const std::vector<int>& border : border_loops(mesh)) {
    std::vector<std::pair<int, double>> stations;
    double length = 0;
    for (std::size_t i = 0; i < border.size(); ++i) {
      stations.emplace_back(border[i], length);
      length += mesh.span(mesh.find_half_edge(border[i], border[(i + 1) % border.size()]));
    }
    std::ranges::sort(stations, {}, [&](const auto& s) {
      return std::tuple(working.corner_quads[s.first] == 0, values[s.first], s.first);
    });
    std::vector<double> taken;
    for (const auto& station : stations) {
      const auto is_near = [&](double other) {
        return std::abs(std::remainder(other - station.second, length)) < std::min(border_spacing, length / 3);
      };
      if (working.corner_quads[station.first] == 0 && std::ranges::any_of(taken, is_near)) continue;
      taken.push_back(station.second);
      minima.push_back(station.first);
    }
  }
  return minima;
}

// Lower is better: how far the extrema are from valence 4, and the count from the one wanted.
double score(const MorseComplex& complex, double wanted_cells) {
  double irregularity = 0;
  const std::vector<int> valences = complex.valences();
  for (const int valence : valences) irregularity += square(valence - 4);
  return irregularity / static_cast<double>(valences.size()) + 4 * std::abs(std::log(complex.cells() / wanted_cells));
}

std::vector<MorseComplex> usable_complexes(const WorkingMesh& working) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  std::vector<double> masses = vertex_areas(mesh);
  double wanted_cells = 0;
  for (int vertex = 0; vertex < masses.size(); ++vertex) wanted_cells += masses[vertex] /= square(mesh.sizes[vertex]);
  std::vector<MorseComplex> complexes;
  for (Eigenfunction& function : eigenfunctions_near(mesh, masses, eigenvalue, candidates)) {
    MorseComplex complex = morse_complex(mesh, function.values, persistence, border_minima(working, function.values));
    if (cancel_degenerate_cells(complex, function.values)) complexes.push_back(std::move(complex));
  }
  sort_by(complexes, [&](const MorseComplex& complex) { return score(complex, wanted_cells); });
  return complexes;
}

std::optional<DraftLayout> draft_of(FastMarching mesh, const MorseComplex& complex) {
  DraftLayout draft{{}, std::vector<Place>(mesh.mesh().points.size())};
  const std::optional<std::vector<MorseCell>> cells = draw_cells(mesh, complex);
  if (!cells) return std::nullopt;
  for (const MorseCell& cell : *cells) {
    for (const auto& [vertex, uv] : map_cell(mesh.mesh(), cell))
      if (vertex < draft.places.size()) draft.places[vertex] = {static_cast<int>(draft.quads.size()), uv};
    draft.quads.push_back({cell.sides[0][0], cell.sides[1][0], cell.sides[2][0], cell.sides[3][0]});
  }
  return draft;
}

}  // namespace

Outcome<QuadLayout> spectral_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options, const Progress& progress) {
  const auto lay_out = [&](const WorkingMesh& working, int, unsigned) {
    progress.report("finding eigenfunctions");
    RoughLayout result;
    int drawn = 0;
    for (const MorseComplex& complex : usable_complexes(working)) {
      progress.report("drawing the Morse-Smale complex");
      std::optional<DraftLayout> draft = draft_of(FastMarching(working.coarse.mesh), complex);
      if (!draft) continue;
      relax_layout(working, *draft, 4);
      improve_quads(working, *draft, progress);
      result.layout = finish_layout(working, *draft, progress);
      result.strained = strained_vertices(working, *draft, result.layout);
      if (!validate_layout(result.layout) || ++drawn == most_drawn) break;
    }
    return result;
  };
  LayoutOptions smooth = options;
  smooth.density *= fewer_patches;
  smooth.creases = false;
  return adapt_layout(mesh, smooth, {lay_out, most_sizings, 1}, progress);
}

}  // namespace nurbify
