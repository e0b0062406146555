#include "part/borders.h"

#include "analytic/curves.h"
#include "features/exported/chords.h"
#include "scan/neighbours.h"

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

void enclose(EdgeGuide& guide, const std::vector<Vec3>& ragged, double margin) {
  const std::vector<Vec3> course = guide.points;
  const std::size_t last = course.size() - 1;
  const bool closed = course.front() == course.back();
  const PointIndex index(ragged);
  std::vector<Neighbour> near;
  for (std::size_t i = !closed; i < last; ++i) {
    const Vec3 along = course[i + 1] - course[i > 0 ? i - 1 : last - 1];
    const Vec3 outward = along.cross(offset_from(*guide.left, course[i]).normal).normalized();
    index.within(course[i], 0.6 * std::max(along.norm(), guide.blur), near);
    double beyond = 0;
    for (const Neighbour& neighbour : near)
      beyond = std::max(beyond, (ragged[neighbour.index] - course[i]).dot(outward));
    guide.points[i] = nearest_point(*guide.left, course[i] + (std::min(beyond, guide.blur / 3) + margin) * outward);
  }
  if (closed) guide.points.back() = guide.points.front();
}

}  // namespace nurbify
