// The line u = constant crosses the loops at points that, in order of v, pair up into stretches inside the face. The
// cut is the shortest chain of stretches that leads from the lower rim to the upper. The outline then follows a loop
// until it meets the cut, the cut to the next loop, and so on until it closes.
#include "brep/tube_cut.h"

#include <algorithm>
#include <limits>

#include "brep/trim_loops.h"
#include "brep/trim_region.h"
#include "core/sorting.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

// As shares of the period: how exactly loops are flattened, and how far the cut should keep from their corners and
// turning points, where it would leave tiny edges or graze them.
constexpr double flatness = 1e-5, least_clearance = 1e-3, ample_clearance = 1e-2;

struct Crossing {
  int loop, curve;
  double t, v;
};

class TubeCutter {
 public:
  explicit TubeCutter(const Face& face) : surface_(face.surface), period_(period_of(face.surface)) {
    for (const TrimLoop& loop : face.loops) {
      loops_.push_back(unwrapped(loop, surface_));
      polygons_.push_back(flatten(loops_.back(), surface_, flatness));
    }
  }

  std::vector<Brep::Loop> loops() {
    std::vector<bool> in_outline(loops_.size());
    Brep::Loop outline;
    if (turns_of(loops_[0], surface_) == 0) {
      for (const Curve2& curve : loops_[0]) outline.push_back({curve});
      in_outline[0] = true;
    } else {
      line_ = choose_line();
      cut_ = shortest_cut(crossings());
      outline = trace_outline();
      for (const Crossing& crossing : cut_) in_outline[crossing.loop] = true;
    }
    return with_holes(std::move(outline), in_outline);
  }

 private:
  double turn_of(double u, double line) const { return std::floor((u - line) / period_); }

  // The u, within the domain, of every corner of a loop and every point where one turns back.
  std::vector<double> events() const {
    std::vector<double> events;
    for (const std::vector<LoopPoint>& polygon : polygons_) {
      for (std::size_t i = 0; i + 1 < polygon.size(); ++i) {
        const double u = polygon[i].uv.x();
        if (i == 0 || polygon[i].curve != polygon[i - 1].curve ||
            (u - polygon[i - 1].uv.x()) * (polygon[i + 1].uv.x() - u) <= 0)
          events.push_back(into_domain(surface_.u, u));
      }
    }
    std::ranges::sort(events);
    events.push_back(events.front() + period_);
    return events;
  }

  // The number of crossings is the same all through a gap between events. A knot is best, as it adds no span.
  double choose_line() const {
    const std::vector<double> gaps = events(), knots = breakpoints(restricted(surface_.u, gaps.front(), gaps.back()));
    double best = 0, lowest_cost = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i + 1 < gaps.size(); ++i) {
      const double middle = (gaps[i] + gaps[i + 1]) / 2;
      const auto clearance = [&](double u) { return std::min(u - gaps[i], gaps[i + 1] - u) / period_; };
      const double knot = std::ranges::max(knots, {}, clearance);
      const double line = clearance(knot) > least_clearance ? knot : middle;
      double cost = (clearance(line) < least_clearance ? 1e6 : 0) + 0.5 * (line != knot) -
                    std::min(clearance(line), ample_clearance);
      if (cost >= lowest_cost || clearance(line) <= 0) continue;
      for_each_crossing(line, [&](int, const LoopPoint&, const LoopPoint&) { ++cost; });
      if (cost < lowest_cost) std::tie(best, lowest_cost) = std::pair(line, cost);
    }
    return into_domain(surface_.u, best);
  }

  template <class Visit>
  void for_each_crossing(double line, const Visit& visit) const {
    for (int loop = 0; loop < polygons_.size(); ++loop) {
      const std::vector<LoopPoint>& polygon = polygons_[loop];
      for (std::size_t i = 0; i + 1 < polygon.size(); ++i)
        if (turn_of(polygon[i].uv.x(), line) != turn_of(polygon[i + 1].uv.x(), line))
          visit(loop, polygon[i], polygon[i + 1]);
    }
  }

  std::vector<Crossing> crossings() const {
    std::vector<Crossing> found;
    for_each_crossing(line_, [&](int loop, const LoopPoint& from, const LoopPoint& to) {
      const Curve2& curve = loops_[loop][from.curve];
      double before = from.t, after = to.t;
      for (int step = 0; step < std::numeric_limits<double>::digits; ++step) {
        const double middle = (before + after) / 2;
        (turn_of(evaluate(curve, middle).x(), line_) == turn_of(from.uv.x(), line_) ? before : after) = middle;
      }
      found.push_back({loop, from.curve, after, evaluate(curve, after).y()});
    });
    sort_by(found, &Crossing::v);
    return found;
  }

  // Breadth first over the loops. Crossings 2 k and 2 k + 1 are the ends of a stretch, here and in the result.
  std::vector<Crossing> shortest_cut(const std::vector<Crossing>& all) const {
    std::vector<int> reached_at(loops_.size(), -1), queue{0};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (int i = 0; i < all.size() / 2 * 2; ++i) {
        const int loop = all[i].loop;
        if (all[i ^ 1].loop != queue[next] || loop == 0 || reached_at[loop] >= 0) continue;
        reached_at[loop] = i;
        queue.push_back(loop);
      }
    }
    if (loops_.size() < 2 || reached_at[1] < 0) throw ModelError("the rims of a tube cross each other");
    std::vector<Crossing> cut;
    for (int loop = 1; loop != 0; loop = all[reached_at[loop] ^ 1].loop)
      cut.insert(cut.begin(), {all[reached_at[loop] ^ 1], all[reached_at[loop]]});
    return cut;
  }

  // The other point of the cut on the same loop; on a rim, that is the same one after a whole turn.
  int next_on_loop(int i) const {
    for (int j = 0; j < cut_.size(); ++j)
      if (j != i && cut_[j].loop == cut_[i].loop) return j;
    return i;
  }

  TrimLoop arc(const Crossing& from, const Crossing& to) const {
    const TrimLoop& loop = loops_[from.loop];
    if (from.curve == to.curve && from.t < to.t) return {subcurve(loop[from.curve], from.t, to.t)};
    TrimLoop curves{subcurve(loop[from.curve], from.t, loop[from.curve].knots.end())};
    for (std::size_t i = (from.curve + 1) % loop.size(); i != to.curve; i = (i + 1) % loop.size())
      curves.push_back(loop[i]);
    curves.push_back(subcurve(loop[to.curve], loop[to.curve].knots.start(), to.t));
    return unwrapped(std::move(curves), surface_);
  }

  Brep::Loop trace_outline() const {
    Brep::Loop outline;
    double u = line_ + (turns_of(loops_[0], surface_) < 0 ? period_ : 0);
    int from = 0;
    do {
      const int to = next_on_loop(from);
      TrimLoop curves = arc(cut_[from], cut_[to]);
      const double shift = period_ * std::round((u - curves[0].points[0].x()) / period_);
      for (Curve2& curve : curves) shift_in_u(curve, shift);
      curves[0].points[0] = {u, cut_[from].v};
      u = line_ + period_ * std::round((curves.back().points.back().x() - line_) / period_);
      curves.back().points.back() = {u, cut_[to].v};
      for (Curve2& curve : curves) outline.push_back({std::move(curve)});
      from = to ^ 1;
      outline.push_back({straight_line({u, cut_[to].v}, {u, cut_[from].v}), to / 2});
    } while (from != 0);
    return outline;
  }

  // Moves each other loop to the period in which it lies inside the outline.
  std::vector<Brep::Loop> with_holes(Brep::Loop outline, const std::vector<bool>& in_outline) const {
    Face flat;
    flat.surface.v = surface_.v;
    flat.loops.resize(1);
    Box2 box;
    for (const Brep::Coedge& coedge : outline) {
      flat.loops[0].push_back(coedge.curve);
      box.extend(bounding_box(coedge.curve.points));
    }
    flat.surface.u = knots_from_breaks(1, {box.min().x(), box.max().x()});
    const TrimRegion region(flat);
    std::vector<Brep::Loop> loops{std::move(outline)};
    for (std::size_t loop = 0; loop < loops_.size(); ++loop) {
      if (in_outline[loop]) continue;
      const Vec2 start = loops_[loop][0].points[0];
      double shift = -period_ * turn_of(start.x(), box.min().x());
      while (!region.contains(start + Vec2(shift, 0)) && start.x() + shift + period_ < box.max().x()) shift += period_;
      Brep::Loop& coedges = loops.emplace_back();
      for (const Curve2& curve : loops_[loop]) shift_in_u(coedges.emplace_back(Brep::Coedge{curve}).curve, shift);
    }
    return loops;
  }

  const Surface& surface_;
  double period_, line_ = 0;
  std::vector<TrimLoop> loops_;
  std::vector<std::vector<LoopPoint>> polygons_;
  std::vector<Crossing> cut_;
};

}  // namespace

std::vector<Brep::Loop> cut_open(const Face& face) { return TubeCutter(face).loops(); }

}  // namespace nurbify
