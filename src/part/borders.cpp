#include "part/borders.h"

#include "analytic/curves.h"
#include "features/exported/chords.h"

namespace nurbify {
namespace {

double turn_at(const std::vector<Vec3>& points, int i) {
  return angle_between(points[i] - points[i - 1], points[i + 1] - points[i]);
}

}  // namespace

std::vector<BorderPiece> divide_border(const EdgeGuide& guide) {
  const std::vector<Vec3>& points = guide.points;
  const int last = static_cast<int>(points.size()) - 1;
  const auto curve_of = [&](int from, int to) {
    EdgeGuide run{guide.left, guide.right, {points.begin() + from, points.begin() + to + 1},
                  false,      guide.noise, guide.noise};
    const std::optional<EdgeCurve> curve = closed_form_along(run);
    return curve ? curve : circle_through(run, 10 * guide.noise);
  };
  std::vector<BorderPiece> pieces;
  for (int first = 0; first < last; first = pieces.back().last) {
    int corner = first + 1;
    while (corner < last && turn_at(points, corner) < widest_round_step) ++corner;
    BorderPiece piece{first, corner, curve_of(first, corner)};
    if (!piece.curve) {
      piece = {first, first + 1, curve_of(first, first + 1)};
      // Three points are no circle yet, but may begin one.
      for (int end = first + 2; end < corner && end <= piece.last + 2; ++end)
        if (const std::optional<EdgeCurve> curve = curve_of(first, end)) piece = {first, end, curve};
    }
    if (!piece.curve && !pieces.empty() && !pieces.back().curve && turn_at(points, first) < widest_round_step)
      pieces.back().last = piece.last;
    else
      pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace nurbify
