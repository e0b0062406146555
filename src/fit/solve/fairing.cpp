// Thin-plate fairing with weight L^4 against a unit density of data smooths away what is finer than the length L.
// Here L is a small share of each cell's size, so the fairing fades as the knots are refined and never keeps a fit from
// its tolerance. Cells without data are all equally stiff, so that the surface runs on evenly through them.
// Twist is from Steinberg, Razdan and Farin; tension from Azariadis (2004), section 4.
#include "fit/solve/fairing.h"

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr double share_of_cell = 0.11;
constexpr double share_of_spacing = 0.15;
constexpr double share_of_mean_cell_without_data = 0.22;

// Twist alone leaves every f(u) + g(v) free, and tension alone makes the surface stop dead where the data end.
constexpr double bending_beside_twist = 0.05, bending_beside_tension = 0.2;

struct FaceData {
  double weight = 0, occupied_area = 0, samples = 0;
};

CellFairing weights_of(Fairing kind, double along_u, double along_v) {
  const double twist = 2 * std::sqrt(along_u * along_v);
  switch (kind) {
    case Fairing::twist:
      return {bending_beside_twist * along_u, 2 * twist, bending_beside_twist * along_v};
    case Fairing::tension:
      return {bending_beside_tension * along_u, bending_beside_tension * twist, bending_beside_tension * along_v,
              along_u / 20, along_v / 20};
    case Fairing::thin_plate:
      break;
  }
  return {along_u, twist, along_v};
}

}  // namespace

std::vector<CellFairing> cell_fairing(const std::vector<SurfaceEvaluator>& faces, const Cells& cells,
                                      const std::vector<Sample>& samples, const FairingOptions& options) {
  const auto size_of = [&](const Cell& cell) -> Vec2 {
    return cell_box(faces[cell.face], cell).sizes().cwiseProduct(options.extents[cell.face]);
  };
  std::vector<FaceData> data(faces.size());
  for (const Sample& sample : samples) {
    data[sample.place.face].weight += sample.weight;
    data[sample.place.face].samples += 1;
  }
  for (int index = 0; index < cells.size(); ++index)
    if (!cells.samples(index).empty()) data[cells[index].face].occupied_area += size_of(cells[index]).prod();

  std::vector<CellFairing> fairing(cells.size());
  parallel_for(cells.size(), [&](int index) {
    const Cell& cell = cells[index];
    const SurfaceEvaluator& face = faces[cell.face];
    const double face_area = options.extents[cell.face].prod();
    const auto [weight, area, count] = data[cell.face].samples > 0 ? data[cell.face] : FaceData{1, face_area, 1};
    const Vec2 size = size_of(cell);
    const double spacing = std::sqrt(area / count),
                 mean_cell = std::sqrt(face_area / face.u().size() / face.v().size());
    const Vec2 length = cells.samples(index).empty()
                            ? Vec2::Constant(std::max(share_of_mean_cell_without_data * mean_cell, spacing / 4)).eval()
                            : (share_of_cell * size).cwiseMax(share_of_spacing * spacing).eval();
    const double data_weight = weight / area * size.prod(), scale = options.smoothing * data_weight;

    const Vec2 stiffness = scale * (length.array() / size.array()).square().square() +
                           data_weight * (options.finest_detail / size.array()).square().square();
    CellFairing& weights = fairing[index];
    weights = weights_of(options.kind, stiffness.x(), stiffness.y());
    weights.data = data_weight;
    // A piecewise linear surface has no bending inside a cell, so tension stands in for it.
    if (face.u().degree() == 1) weights.u += weights.uu;
    if (face.v().degree() == 1) weights.v += weights.vv;
  });
  return fairing;
}

}  // namespace nurbify
