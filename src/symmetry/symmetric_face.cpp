// A mirror reverses orientation, so in a chart that suits the shape it is close to a reflection in a line. That line is
// fitted to the pairs of points, and each point is then put halfway to the reflection of its partner.
#include "symmetry/symmetric_face.h"

#include <complex>

#include "brep/trim_loops.h"
#include "core/parallel.h"
#include "scan/neighbours.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr double widest_chart_mismatch = 0.15;  // of the chart's diagonal, as a root mean square
constexpr double slight_kink = radians(20);

std::complex<double> as_complex(const Vec2& point) { return {point.x(), point.y()}; }

// Moves the chart so that the reflection is x -> -x.
void centre_patch(const std::vector<int>& partners, Chart& chart) {
  Vec2 centre = Vec2::Zero();
  for (const Vec2& point : chart.flat) centre += point / static_cast<double>(partners.size());
  // The reflection in a line through 0 at the angle a takes z to exp(2 i a) conj(z).
  std::complex<double> sum = 0;
  for (std::size_t i = 0; i < partners.size(); ++i)
    sum += as_complex(chart.flat[i] - centre) * as_complex(chart.flat[partners[i]] - centre);
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(pi / 2 - std::arg(sum) / 2).matrix();
  for (Vec2& point : chart.flat) point = turn * (point - centre);
}

// The same for a plane along the tube; for one across it, y -> -y. Returns that direction.
int centre_tube(const std::vector<int>& partners, Chart& chart) {
  std::complex<double> reversed = 0, kept = 0;
  double height = 0;
  for (std::size_t i = 0; i < partners.size(); ++i) {
    const double own = 2 * pi * chart.flat[i].x() / chart.period,
                 other = 2 * pi * chart.flat[partners[i]].x() / chart.period;
    reversed += std::polar(1.0, own + other);
    kept += std::polar(1.0, own - other);
    height += chart.flat[i].y() / static_cast<double>(partners.size());
  }
  const int direction = std::abs(reversed) > std::abs(kept) ? 0 : 1;
  const Vec2 centre(direction == 0 ? std::arg(reversed) / (4 * pi) * chart.period : 0, height);
  for (Vec2& point : chart.flat) point -= centre;
  return direction;
}

// The loops' parts in the half of the domain in which the mirrored parameter is above 1/2.
class TrimHalver {
 public:
  TrimHalver(const Surface& surface, const FaceMirror& mirror) : surface_(surface), mirror_(mirror) {}

  bool keeps(const Vec2& uv) const {
    const double t = uv[mirror_.direction];
    return (wraps() ? t - std::floor(t) : t) > 0.5;
  }

  TrimLoop image_of(TrimLoop curves) const {
    for (Curve2& curve : curves)
      for (Vec2& point : curve.points) point = mirror_.image_of(Place{0, point}).uv;
    return reversed_loop(std::move(curves));
  }

  // Each part runs from the mirror's line to it again, and closes with its image. None if the loop does not cross.
  std::vector<TrimLoop> closed_parts(const TrimLoop& loop) const {
    const TrimLoop pieces = split_at_line(loop);
    const auto is_kept = [&](std::size_t i) {
      const Curve2& piece = pieces[i % pieces.size()];
      return keeps(evaluate(piece, (piece.knots.start() + piece.knots.end()) / 2));
    };
    std::vector<TrimLoop> parts;
    for (std::size_t first = 1; first <= pieces.size(); ++first) {
      if (is_kept(first - 1) || !is_kept(first)) continue;
      TrimLoop& part = parts.emplace_back();
      for (std::size_t i = first; is_kept(i); ++i) part.push_back(pieces[i % pieces.size()]);
      meet_line(part.front().points[0], part.front().points[1], part.front().points.size() > 3);
      meet_line(part.back().points.back(), part.back().points.end()[-2], part.back().points.size() > 3);
      for (Curve2& curve : image_of(part)) part.push_back(std::move(curve));
    }
    return parts;
  }

 private:
  bool wraps() const { return surface_.u.periodic && mirror_.direction == 0; }

  TrimLoop split_at_line(const TrimLoop& loop) const {
    TrimLoop pieces;
    for (const Curve2& curve : loop) {
      const std::vector<double> steps = parameters_on(curve.knots, 8);
      const double least_length = 1e-9 * (curve.knots.end() - curve.knots.start());
      double start = steps[0];
      for (std::size_t k = 1; k < steps.size(); ++k) {
        double before = steps[k - 1], after = steps[k];
        const bool side = keeps(evaluate(curve, before));
        if (side == keeps(evaluate(curve, after))) continue;
        for (int halving = 0; halving < 50; ++halving)
          (keeps(evaluate(curve, (before + after) / 2)) == side ? before : after) = (before + after) / 2;
        if (std::min(after - start, steps.back() - after) > least_length)
          pieces.push_back(subcurve(curve, std::exchange(start, after), after));
      }
      pieces.push_back(subcurve(curve, start, steps.back()));
    }
    return pieces;
  }

  // An outline that crosses nearly at a right angle is made to do so exactly, and so runs smoothly into its image.
  void meet_line(Vec2& end, Vec2& next, bool is_curved) const {
    const int across = mirror_.direction, along = 1 - across;
    end[across] = std::round(2 * end[across]) / 2;
    const Vec2 step = (next - end).cwiseAbs();
    if (is_curved && step[along] * evaluate(surface_, end, across, along).norm() <
                         std::tan(slight_kink) * step[across] * evaluate(surface_, end, along, across).norm())
      next[along] = end[along];
  }

  const Surface& surface_;
  const FaceMirror& mirror_;
};

// Puts the outline, or the two rims, first. False if the loops bound other than one face.
bool sort_loops(Face& face) {
  const auto turns = [&](const TrimLoop& loop) { return turns_of(unwrapped(loop, face.surface), face.surface); };
  const auto holes = std::stable_partition(face.loops.begin(), face.loops.end(), [&](const TrimLoop& loop) {
    return turns(loop) != 0 || signed_area(unwrapped(loop, face.surface), face.surface) > 0;
  });
  const auto outlines = holes - face.loops.begin();
  return outlines == 1 ? turns(face.loops[0]) == 0 : outlines == 2 && turns(face.loops[0]) * turns(face.loops[1]) == -1;
}

}  // namespace

Outcome<FaceMirror> make_symmetric(const std::vector<Vec3>& points, const MirrorPlane& plane, Chart& chart) {
  const PointIndex index(points);
  std::vector<int> partners(points.size());
  parallel_for(points.size(), [&](std::size_t i) { partners[i] = index.nearest(reflected(plane, points[i])).index; });
  FaceMirror mirror{plane};
  if (chart.period > 0) {
    mirror.direction = centre_tube(partners, chart);
  } else {
    centre_patch(partners, chart);
  }
  const std::vector<Vec2> given = chart.flat;
  double squares = 0;
  for (std::size_t i = 0; i < given.size(); ++i) {
    Vec2 image = given[partners[i]];
    image[mirror.direction] *= -1;
    Vec2 mismatch = image - given[i];
    if (chart.period > 0) mismatch.x() = std::remainder(mismatch.x(), chart.period);
    squares += mismatch.squaredNorm();
    chart.flat[i] += mismatch / 2;
    if (chart.period > 0) chart.flat[i].x() -= chart.period * std::floor(chart.flat[i].x() / chart.period);
  }
  if (squares >
      static_cast<double>(given.size()) * square(widest_chart_mismatch * bounding_box(given).diagonal().norm()))
    return Failure{"the parameterization is far from symmetric"};
  return mirror;
}

Outcome<Model> with_symmetric_trims(const std::vector<Face>& faces, const FaceMirror& mirror) {
  std::vector<Face> symmetric;
  for (const Face& face : faces) {
    const TrimHalver halver(face.surface, mirror);
    Face upper{face.surface}, lower{face.surface};
    std::vector<TrimLoop> crossing;
    for (const TrimLoop& loop : face.loops) {
      const std::vector<TrimLoop> parts = halver.closed_parts(loop);
      crossing.insert(crossing.end(), parts.begin(), parts.end());
      if (!parts.empty() || !halver.keeps(loop[0].points[0])) continue;
      upper.loops.push_back(loop);
      lower.loops.push_back(halver.image_of(loop));
    }
    if (crossing.empty() && upper.loops.empty() && !face.loops.empty()) continue;  // the image of another piece
    if (crossing.empty() && sort_loops(upper)) {
      sort_loops(lower);
      symmetric.insert(symmetric.end(), {std::move(upper), std::move(lower)});
      continue;
    }
    for (const auto* loops : {&crossing, &lower.loops})
      upper.loops.insert(upper.loops.end(), loops->begin(), loops->end());
    if (!face.loops.empty() && !sort_loops(upper)) return Failure{"the outline wavers across the mirror plane"};
    symmetric.push_back(std::move(upper));
  }
  if (symmetric.empty()) return Failure{"the outline lies on one side of the mirror plane"};
  return Model{std::move(symmetric)};
}

}  // namespace nurbify
