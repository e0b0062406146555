#include "brep/checks/check_model.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "brep/trim_loops.h"

namespace nurbify {
namespace {

// The widest gap between the curves of a loop, as a share of the domain.
constexpr double widest_gap = 1e-6;

bool is_sound(const Knots& knots) {
  const auto& values = knots.values;
  if (knots.degree < 1 || knots.degree > max_degree || knots.count() <= knots.degree) return false;
  if (!std::ranges::all_of(values, [](double t) { return std::isfinite(t); }) || !std::ranges::is_sorted(values))
    return false;
  for (int i = 1; i < knots.count(); ++i)
    if (values[i] == values[i + knots.degree]) return false;
  if (knots.start() == knots.end()) return false;
  return knots.periodic || (values.front() == knots.start() && values.back() == knots.end());
}

template <class Spline>
bool has_control_points(const Spline& spline, int count) {
  return spline.points.size() == count && (spline.weights.empty() || spline.weights.size() == count) &&
         std::ranges::all_of(spline.points, [](const auto& point) { return point.allFinite(); }) &&
         std::ranges::all_of(spline.weights, [](double weight) { return weight > 0 && std::isfinite(weight); });
}

template <class Point>
bool is_open_spline(const Curve<Point>& curve) {
  return is_sound(curve.knots) && !curve.knots.periodic && has_control_points(curve, curve.knots.count());
}

bool is_closed(const TrimLoop& loop, const Surface& surface) {
  for (std::size_t i = 0; i < loop.size(); ++i) {
    Vec2 gap =
        (loop[i].points.back() - loop[(i + 1) % loop.size()].points[0]).cwiseQuotient(domain_of(surface).sizes());
    if (surface.u.periodic) gap.x() -= std::round(gap.x());
    if (gap.norm() > widest_gap) return false;
  }
  return !loop.empty();
}

// What is wrong with the face, or nothing.
std::string_view fault_of(const Face& face) {
  const Surface& surface = face.surface;
  if (!is_sound(surface.u) || !is_sound(surface.v)) return "has knots that make no basis";
  if (surface.v.periodic) return "is periodic in v";
  if (!has_control_points(surface, surface.u.count() * surface.v.count()))
    return "has missing or infinite control points";
  for (const std::vector<EdgeUse>& loop : face.edges) {
    for (const EdgeUse& use : loop) {
      if (!use.curve) continue;
      if (use.curve->type == CurveType::spline && !is_open_spline(use.curve->spline))
        return "has an edge that is not an open spline";
      if (!(use.curve->origin + use.curve->x + use.curve->y).allFinite()) return "has an edge that is not finite";
    }
  }
  std::vector<int> turns;
  std::vector<double> areas;
  for (const TrimLoop& loop : face.loops) {
    for (const Curve2& curve : loop)
      if (!is_open_spline(curve)) return "has a trim curve that is not an open spline";
    if (!is_closed(loop, surface)) return "has a trim loop that does not close";
    const TrimLoop joined = unwrapped(loop, surface);
    turns.push_back(turns_of(joined, surface));
    areas.push_back(signed_area(joined, surface));
  }
  const auto rims = std::ranges::count_if(turns, [](int turn) { return turn != 0; });
  if (rims != 0 && (rims != 2 || turns[0] * turns[1] != -1))
    return "does not begin with two rims that run opposite ways";
  if (rims == 2) areas[0] += std::exchange(areas[1], 0);
  for (std::size_t i = 0; i < areas.size(); ++i)
    if (i == 0 ? areas[i] <= 0 : areas[i] > 0) return "has a trim loop that runs the wrong way round";
  return {};
}

}  // namespace

void check_model(const Model& model) {
  if (model.faces.empty()) throw ModelError("the model has no faces");
  for (std::size_t i = 0; i < model.faces.size(); ++i)
    if (const std::string_view fault = fault_of(model.faces[i]); !fault.empty())
      throw ModelError(fmt::format("face {} of the model {}", i, fault));
  std::set<std::pair<int, int>> joined;
  for (const Seam& seam : model.seams)
    for (const auto& [face, side] : {seam.a, seam.b})
      if (face < 0 || face >= model.faces.size() || side < 0 || side > 3 || !model.faces[face].loops.empty() ||
          (model.faces[face].surface.u.periodic && side % 2 == 1) || !joined.emplace(face, side).second)
        throw ModelError(
            fmt::format("a seam joins side {} of face {}, which is not a free side of an untrimmed face", side, face));
}

}  // namespace nurbify
