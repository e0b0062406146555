// Skinning, as in Piegl and Tiller's "The NURBS Book", section 10.3. Each section is made smooth between its corners
// and measured by its length. All are then fitted on one set of knots, which is far smaller than the union of their
// own, and their control points are interpolated across the stack.
#include "fit/skin/loft.h"

#include "core/geometry.h"
#include "scan/corners.h"
#include "spline/fit_curve.h"
#include "spline/interpolate.h"
#include "spline/knots.h"
#include "spline/least_squares_curve.h"

namespace nurbify {
namespace {

constexpr double least_section_corner = radians(25), corner_contrast = 4;
constexpr double farthest_match = 0.08;  // of a section's length, between a corner and its place in the last section
constexpr int smooth_steps = 4000, matching_steps = 200;
constexpr double finest_loft_span = 1.0 / 2048;

// A corner turns far more than the curve beside it, which even a tight nose does not. If no point fell on it, two
// vertices share its turn, and one is added where their sides meet. A blunt end keeps its two corners.
std::vector<int> find_section_corners(std::vector<Vec3>& points, bool closed) {
  const int count = static_cast<int>(points.size());
  const auto at = [&](int i) -> const Vec3& { return points[(i + count) % count]; };
  const auto edge = [&](int i) -> Vec3 { return at(i + 1) - at(i); };
  const auto turn = [&](int i) {
    return closed || (i > 0 && i + 1 < count) ? angle_between(edge(i - 1), edge(i)) : 0.0;
  };
  const auto is_sharp = [&](int first, int last) {
    const double whole = first == last ? turn(first) : turn(first) + turn(last);
    return whole > least_section_corner && whole > corner_contrast * (turn(first - 1) + turn(last + 1));
  };
  const auto is_shared = [&](int i) {
    return (closed || (i > 0 && i + 2 < count)) && is_sharp(i, i + 1) &&
           std::min(turn(i), turn(i + 1)) > corner_contrast * std::max({turn(i - 1), turn(i + 2), radians(1)});
  };
  std::vector<Vec3> completed;
  std::vector<int> corners;
  for (int i = 0; i < count; ++i) {
    const auto meeting = [&](int k) -> std::optional<Vec3> {
      const double reach = edge(k).norm() * std::sin(turn(k + 1)) / std::sin(turn(k) + turn(k + 1));
      const double spacing = std::max({edge(k - 1).norm(), edge(k).norm(), edge(k + 1).norm()});
      if (!(reach > 0 && reach < 1.5 * spacing)) return std::nullopt;
      return at(k) + reach * edge(k - 1).normalized();
    };
    const int pair = is_shared(i) ? i : is_shared(i - 1) ? i - 1 : count;
    if (pair == count ? is_sharp(i, i) : !meeting(pair)) corners.push_back(static_cast<int>(completed.size()));
    completed.push_back(points[i]);
    if (const std::optional<Vec3> corner = pair == i ? meeting(i) : std::nullopt) {
      corners.push_back(static_cast<int>(completed.size()));
      completed.push_back(*corner);
    }
  }
  points = std::move(completed);
  return corners;
}

// A section as a dense polyline, measured in shares of its length.
class Rib {
 public:
  Rib(std::vector<Vec3> points, bool closed, double tolerance) : path_(points), closed_(closed) {
    std::vector<int> ends = find_section_corners(points, closed);
    const int count = static_cast<int>(points.size());
    const bool is_loop = closed && ends.empty();
    if (!closed || is_loop) ends.insert(ends.begin(), 0);
    ends.push_back(closed ? ends[0] + count - is_loop : count - 1);
    std::vector<Vec3> smooth;
    std::vector<int> starts;
    for (std::size_t piece = 0; piece + 1 < ends.size(); ++piece) {
      std::vector<Vec3> stretch;
      for (int i = ends[piece]; i <= ends[piece + 1]; ++i) stretch.push_back(points[i % count]);
      const Curve3 curve = fit_curve(stretch, {.closed = is_loop, .tolerance = tolerance}).curve;
      if (closed ? !is_loop : piece > 0) starts.push_back(static_cast<int>(smooth.size()));
      for (int k = 0; k < smooth_steps; ++k) smooth.push_back(evaluate(curve, 1.0 * k / smooth_steps));
    }
    if (!closed) smooth.push_back(points.back());
    path_ = ClosedPath(std::move(smooth));
    length_ = path_.distance(path_.size() - !closed);
    for (const int start : starts) corners_.push_back(path_.distance(start) / length_);
  }

  Vec3 at(double share) const { return path_.at(length_ * (start_ + direction_ * share)); }

  /// Ascending, in [0, 1).
  std::vector<double> corners() const {
    std::vector<double> shares;
    for (const double corner : corners_) {
      const double share = direction_ * (corner - start_);
      shares.push_back(share - std::floor(share));
    }
    std::ranges::sort(shares);
    return shares;
  }

  std::vector<Vec3> about_centre() const {
    std::vector<Vec3> points;
    Vec3 centre = Vec3::Zero();
    for (int k = 0; k < matching_steps; ++k) centre += points.emplace_back(at((k + 0.5) / matching_steps));
    for (Vec3& point : points) point -= centre / matching_steps;
    return points;
  }

  /// Takes the start and the direction that twist the skin to the other least.
  void follow(const Rib& other) {
    const std::vector<Vec3> own = about_centre(), theirs = other.about_centre();
    double best = -HUGE_VAL;
    for (const int direction : {1, -1}) {
      const auto agreement = [&](int shift) {
        double sum = 0;
        for (int k = 0; k < matching_steps; ++k)
          sum += theirs[k].dot(own[(2 * matching_steps + shift + (direction > 0 ? k : -k - 1)) % matching_steps]);
        return sum;
      };
      for (int shift = 0; shift < (closed_ ? matching_steps : 1); ++shift) {
        const double here = agreement(shift);
        if (here <= best) continue;
        const double before = agreement(shift - 1), after = agreement(shift + 1);
        const double to_peak =
            std::clamp((after - before) / (2 * std::abs(2 * here - before - after) + 1e-300), -1., 1.);
        best = here;
        direction_ = direction;
        start_ = closed_ ? (shift + to_peak) / matching_steps : direction < 0;
      }
    }
  }

  /// The ends of the faces, given those in the neighbouring section: its own corners, where it has them.
  std::vector<double> ends_like(std::vector<double> ends) const {
    const auto offset = [&](double from, double to) { return closed_ ? std::remainder(to - from, 1.0) : to - from; };
    const std::vector<double> own = corners(), given = ends;
    const std::size_t first = !closed_, count = ends.size() - 1 - first;
    if (own.size() == count && count > 0) {
      // Two corners may lie closer together than they move, so they are matched in order.
      double least = HUGE_VAL;
      for (std::size_t shift = 0; shift < (closed_ ? count : 1); ++shift) {
        double cost = 0;
        for (std::size_t k = 0; k < count; ++k) cost += square(offset(given[first + k], own[(k + shift) % count]));
        if (cost >= least) continue;
        least = cost;
        for (std::size_t k = first; k < first + count; ++k)
          ends[k] = given[k] + offset(given[k], own[(k - first + shift) % count]);
      }
    } else {
      for (const double corner : own) {
        const auto distance = [&](double end) { return std::abs(offset(end, corner)); };
        const auto nearest = std::ranges::min_element(std::span(given).subspan(first, count), {}, distance);
        if (count > 0 && distance(*nearest) < farthest_match)
          ends[&*nearest - given.data()] = *nearest + offset(*nearest, corner);
      }
    }
    if (closed_) ends.back() = ends[0] + 1;
    return std::ranges::is_sorted(ends) ? ends : given;
  }

 private:
  ClosedPath path_;
  bool closed_;
  double length_ = 0, start_ = 0, direction_ = 1;
  std::vector<double> corners_;
};

struct RibStretch {
  const Rib* rib;
  double from, to;

  Vec3 at(double t) const { return rib->at(std::lerp(from, to, t)); }
};

// Spans are halved until every curve is close enough.
std::vector<Curve3> on_common_knots(const std::vector<RibStretch>& stretches, bool periodic, double tolerance) {
  for (std::vector<double> breaks = breakpoints(uniform_knots(1, periodic ? 8 : 1));;) {
    const Knots knots = knots_from_breaks(3, breaks, periodic);
    const std::vector<double> parameters = parameters_on(knots, 12);
    std::vector<Curve3> curves;
    std::vector<char> is_missed(parameters.size());
    for (const RibStretch& stretch : stretches) {
      std::vector<Vec3> points;
      for (const double t : parameters) points.push_back(stretch.at(t));
      const Curve3& curve = curves.emplace_back(least_squares_curve(points, parameters, knots, 0));
      for (std::size_t i = 0; i < points.size(); ++i)
        if ((evaluate(curve, parameters[i]) - points[i]).norm() > tolerance) is_missed[i] = true;
    }
    if (!halve_spans_that_miss(breaks, parameters, finest_loft_span, [&](std::size_t i) { return is_missed[i]; }))
      return curves;
  }
}

Surface skin(const std::vector<Curve3>& curves, const std::vector<double>& stations) {
  Surface surface{curves[0].knots};
  for (std::size_t i = 0; i < curves[0].points.size(); ++i) {
    std::vector<Vec3> column;
    for (const Curve3& curve : curves) column.push_back(curve.points[i]);
    const Curve3 across = interpolate(stations, column);
    surface.v = across.knots;
    surface.points.insert(surface.points.end(), across.points.begin(), across.points.end());
  }
  return surface;
}

// By the mean distance from each section to the next, from 0 to 1.
std::vector<double> stations_of(const std::vector<Rib>& ribs) {
  std::vector<double> stations(ribs.size());
  for (std::size_t i = 1; i < ribs.size(); ++i) {
    stations[i] = stations[i - 1];
    for (int k = 0; k < matching_steps; ++k)
      stations[i] += (ribs[i].at(1.0 * k / matching_steps) - ribs[i - 1].at(1.0 * k / matching_steps)).norm();
  }
  for (double& station : stations) station /= stations.back();
  return stations;
}

bool faces_inward(const std::vector<Rib>& ribs) {
  const std::vector<Vec3> points = ribs[0].about_centre();
  double volume = 0;
  for (int k = 0; k + 1 < matching_steps; ++k) {
    const double share = (k + 1.0) / matching_steps;
    volume += points[k].cross(points[k + 1]).dot(ribs[1].at(share) - ribs[0].at(share));
  }
  return volume < 0;
}

}  // namespace

Model loft(const SectionStack& stack, double tolerance) {
  std::vector<Rib> ribs;
  for (const std::vector<Vec3>& curve : stack.curves) {
    ribs.emplace_back(curve, stack.closed, std::max(tolerance / 4, std::min(tolerance, 4 * stack.noise)));
    if (ribs.size() > 1) ribs.back().follow(ribs.end()[-2]);
  }
  if (faces_inward(ribs)) std::reverse(ribs.begin(), ribs.end());

  // The section with the most corners says how many faces there are.
  const int model_rib = static_cast<int>(
      std::ranges::max_element(ribs, {}, [](const Rib& rib) { return rib.corners().size(); }) - ribs.begin());
  std::vector<std::vector<double>> ends(ribs.size(), ribs[model_rib].corners());
  std::vector<double>& model_ends = ends[model_rib];
  const bool periodic = stack.closed && model_ends.empty();
  if (periodic || !stack.closed) model_ends.insert(model_ends.begin(), 0);
  model_ends.push_back(model_ends[0] + 1);
  for (int i = model_rib + 1; i < ribs.size(); ++i) ends[i] = ribs[i].ends_like(ends[i - 1]);
  for (int i = model_rib - 1; i >= 0; --i) ends[i] = ribs[i].ends_like(ends[i + 1]);

  Model model;
  const std::vector<double> stations = stations_of(ribs);
  const int faces = static_cast<int>(model_ends.size()) - 1;
  for (int face = 0; face < faces; ++face) {
    std::vector<RibStretch> stretches;
    for (std::size_t i = 0; i < ribs.size(); ++i) stretches.push_back({&ribs[i], ends[i][face], ends[i][face + 1]});
    model.faces.push_back({skin(on_common_knots(stretches, periodic, tolerance / 4), stations)});
    if (!periodic && (stack.closed || face + 1 < faces))
      model.seams.push_back({{face, 1}, {(face + 1) % faces, 3}, true});
  }
  return model;
}

}  // namespace nurbify
