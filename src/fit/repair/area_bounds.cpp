// The vector du x dv is a polynomial, so it can swing round quickly only where it is short. Keeping its part along the
// averaged normal above a share of its averaged length therefore turns a fold over, and opens a knife edge into a
// fillet. It asks nothing of angles, so long and skewed patches keep their shape.
#include "fit/repair/area_bounds.h"

#include "brep/checks/folds.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr int taps = 3;  // of the average, on each side of a probe
constexpr double guarded_share = 0.5, first_share = 0.35, share_step = 0.05, greatest_share = 0.6;

// The number of probes between two taps.
int stride_for(int firmness) { return std::min(1 + firmness / 2, 5); }

double tap_weight(int tap) { return taps + 1 - std::abs(tap); }

// `average` is that of the area vectors round it, and of their lengths.
AreaBound bound_for(const Vec3& area, const Eigen::Vector4d& average, int firmness) {
  const Vec3 normal = average.head<3>().normalized();
  if (firmness > guarded)
    return {normal, std::min(first_share + share_step * (firmness - 1), greatest_share) * average[3]};
  const double now = area.dot(normal);
  return now > 0 ? AreaBound{normal, std::min(guarded_share * average[3], now)} : AreaBound();
}

std::vector<double> padded(std::vector<double> parameters, int margin) {
  const double first = parameters.front(), last = parameters.back(), before = 2 * (parameters[1] - first),
               after = 2 * (last - parameters.end()[-2]);
  for (int k = 1; k <= margin; ++k) {
    parameters.insert(parameters.begin(), first - k * before);
    parameters.push_back(last + k * after);
  }
  return parameters;
}

// A little outside a face it is that of the smooth neighbour, or zero if there is none.
Vec3 area_vector_near(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, Place place) {
  const bool periodic = faces[place.face].surface().u.periodic;
  for (int side = 0, crossed = 0; side < 4; side += periodic ? 2 : 1) {
    if (to_side_frame(side, place.uv).y() >= 0) continue;
    const FaceSide other = across[place.face][side];
    if (other.face < 0 || ++crossed > 2) return Vec3::Zero();
    place = {other.face, across_seam(side, other.side, place.uv)};
    side = -1;
  }
  const Tangents at = faces[place.face].tangents(place.uv);
  return at.du.cross(at.dv);
}

// The first of a span's probes, or with the span after the last, their number.
int first_probe(const SpanTable& spans, int span) {
  return span == 0 ? 0 : 1 + span * probes_per_span + (span == spans.size());
}

// The area vectors at a face's probes and in a margin round them. Each is worked out when it is first needed.
class ProbeGrid {
 public:
  ProbeGrid(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, int face, int margin)
      : faces_(faces),
        across_(across),
        face_(face),
        margin_(margin),
        us_(padded(probe_parameters(faces[face].u()), margin)),
        vs_(padded(probe_parameters(faces[face].v()), margin)),
        areas_(us_.size() * vs_.size(), Eigen::Vector4d::Constant(-1)) {}

  CellProbes probes_of(const Cell& cell, int firmness) {
    const SpanTable &u = faces_[face_].u(), &v = faces_[face_].v();
    const int first_i = margin_ + first_probe(u, cell.u), end_i = margin_ + first_probe(u, cell.u + 1),
              first_j = margin_ + first_probe(v, cell.v), end_j = margin_ + first_probe(v, cell.v + 1);
    CellProbes probes{{us_.begin() + first_i, us_.begin() + end_i}, {vs_.begin() + first_j, vs_.begin() + end_j}};
    probes.bounds.reserve(probes.us.size() * probes.vs.size());
    const int stride = stride_for(firmness), reach = taps * stride;
    std::vector<Eigen::Vector4d> along_u(end_j - first_j + 2 * reach);
    std::vector<double> weights(along_u.size());
    for (int i = first_i; i < end_i; ++i) {
      for (int k = 0; k < along_u.size(); ++k) {
        along_u[k].setZero();
        weights[k] = 0;
        for (int a = -taps; a <= taps; ++a) {
          const Eigen::Vector4d& area = at(i + stride * a, first_j - reach + k);
          along_u[k] += tap_weight(a) * area;
          weights[k] += area[3] > 0 ? tap_weight(a) : 0;
        }
      }
      for (int j = first_j; j < end_j; ++j) {
        Eigen::Vector4d sum = Eigen::Vector4d::Zero();
        double weight = 1e-300;
        for (int b = -taps; b <= taps; ++b) {
          sum += tap_weight(b) * along_u[j - first_j + reach + stride * b];
          weight += tap_weight(b) * weights[j - first_j + reach + stride * b];
        }
        probes.bounds.push_back(bound_for(at(i, j).head<3>(), sum / weight, firmness));
      }
    }
    return probes;
  }

 private:
  // The area vector, and its length.
  const Eigen::Vector4d& at(int i, int j) {
    Eigen::Vector4d& known = areas_[i * vs_.size() + j];
    if (known[3] < 0) {
      const Vec3 area = area_vector_near(faces_, across_, {face_, {us_[i], vs_[j]}});
      known << area, area.norm();
    }
    return known;
  }

  const std::vector<SurfaceEvaluator>& faces_;
  const Adjacency& across_;
  int face_, margin_;
  std::vector<double> us_, vs_;
  std::vector<Eigen::Vector4d> areas_;
};

}  // namespace

std::vector<CellProbes> area_bounds(const std::vector<SurfaceEvaluator>& faces, const Adjacency& smooth_across,
                                    const Cells& cells, const std::vector<int>& firmness) {
  std::vector<CellProbes> probes(cells.size());
  const auto probe_face = [&](int face) {
    const int first = cells.index({face, 0, 0}), count = faces[face].u().size() * faces[face].v().size();
    const int firmest = std::ranges::max(std::span(firmness).subspan(first, count));
    if (firmest == unwatched) return;
    ProbeGrid grid(faces, smooth_across, face, taps * stride_for(firmest));
    for (int cell = first; cell < first + count; ++cell)
      if (firmness[cell] != unwatched) probes[cell] = grid.probes_of(cells[cell], firmness[cell]);
  };
  parallel_for(faces.size(), probe_face, 1);
  return probes;
}

}  // namespace nurbify
