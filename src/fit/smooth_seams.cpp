// Along a seam with parameter t, patches A and B, and s running inward in each, the construction asks
//
//     A = B = g,     A_s + B_s = a g',     a(t) = c0 max(0, 1 - t/h0)^2 - c1 max(0, 1 - (1-t)/h1)^2,
//
// where h0 and h1 are the end spans of the knots that both patches share, and c = 2 cos(angle per face) at each node.
// Its solutions can be written down, so no constraint is left to the solver:
//
//  - A node has a position, two vectors of which its edges' tangents are a regular star, and a twist for each face.
//    Where c = 0 the twists alternate in sign, so there is only one.
//  - Where c is not 0, a g' must stay cubic, so g is quadratic on the end span, whose inner knot is doubled. The
//    derivative of the second equation at the node then gives g'' from the two twists, and so g on that whole span.
//  - a g' vanishes to second order at the doubled knot, so only its first two coefficients are not zero, and the node
//    has fixed those. All other coefficients of g and A_s are free, and those of B_s are the negatives of A_s.
//
// g and the cross derivatives live on the shared knots; knot insertion gives each patch's two outer rows from them.
// A crease has the first equation only, and parts its nodes into sectors that each have such a star.
//
// A hidden seam lies inside a merged face, between regular nodes, and also asks A_ss = B_ss. That gives each
// coefficient of A_s from the points on either side of it, as removing a knot does. A T-junction needs nothing more.
#include "fit/smooth_seams.h"

#include <algorithm>

#include "core/geometry.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

constexpr int cubic = 3;
constexpr double same_knot = 1e-10;

// A control point or a derivative, as a linear combination of the unknowns.
struct Form {
  std::vector<std::pair<int, double>> terms;

  Form& add(double factor, const Form& other) {
    if (std::abs(factor) < 1e-14) return *this;
    for (const auto& [unknown, coefficient] : other.terms) {
      const auto same = std::ranges::find(terms, unknown, &std::pair<int, double>::first);
      if (same == terms.end()) {
        terms.emplace_back(unknown, factor * coefficient);
      } else if (std::abs(same->second += factor * coefficient) < 1e-14 * std::abs(factor * coefficient)) {
        terms.erase(same);
      }
    }
    return *this;
  }
  Form plus(double factor, const Form& other) const { return Form(*this).add(factor, other); }
};

// A face's derivatives at a corner, in the frame of the side that starts there.
struct CornerJet {
  Form point, along, inward, twist;
  double c = 0;

  // The same, as seen from the side that ends there, run backward.
  CornerJet mirrored() const { return {point, inward, along, twist, c}; }
};

// The coefficients of a side's curve and inward derivative.
struct Strip {
  std::vector<Form> curve, inward;
};

std::vector<double> mirrored(std::vector<double> breaks) {
  std::ranges::reverse(breaks);
  for (double& t : breaks) t = 1 - t;
  return breaks;
}

std::vector<double> breaks_along(const Breaks& breaks, int side) {
  return side < 2 ? breaks[side] : mirrored(breaks[side - 2]);
}

std::vector<double> common_breaks(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> common;
  std::ranges::set_intersection(a, b, std::back_inserter(common), [](double s, double t) { return s < t - same_knot; });
  return common;
}

void raise_knot(std::vector<double>& breaks, double t, int multiplicity) {
  const auto first = std::ranges::lower_bound(breaks, t - same_knot);
  if (first[multiplicity - 1] > t + same_knot) breaks.insert(first, *first > t + same_knot ? t : double{*first});
}

std::vector<Form> refined(const std::vector<Form>& coefficients, const Knots& coarse, const Knots& fine) {
  if (fine.count() == coarse.count()) return coefficients;
  std::vector<Form> result(fine.count());
  for (int i = 0; i < fine.count(); ++i) {
    const int span = find_span(coarse, fine.values[i] + same_knot);
    const BasisValues weights = blossom_weights(coarse, span, &fine.values[i + 1]);
    for (int k = 0; k <= cubic; ++k) result[i].add(weights[k], coefficients[span - cubic + k]);
  }
  return result;
}

class SpaceBuilder {
 public:
  SpaceBuilder(const std::vector<Seam>& seams, const std::vector<Node>& nodes, const KnotTies& ties,
               const std::vector<Breaks>& breaks)
      : seams_(seams),
        ties_(ties),
        across_(adjacency_of(breaks.size(), seams)),
        knots_(breaks),
        jets_(breaks.size()),
        inward_(breaks.size()) {
    for (const Node& node : nodes) add_node(node);
    for (const Seam& seam : seams)
      if (!seam.crease) make_room_for_both_ends(seam);
    const std::vector<Breaks> single = knots_;
    for (const Seam& seam : seams)
      if (!seam.crease) double_end_knots(single, seam);
    for (const Breaks& face : knots_) {
      const Surface& surface =
          space_.faces.emplace_back(Surface{knots_from_breaks(cubic, face[0]), knots_from_breaks(cubic, face[1])});
      first_point_.push_back(static_cast<int>(points_.size()));
      points_.resize(points_.size() + static_cast<std::size_t>(surface.u.count()) * surface.v.count());
    }
  }

  SplineSpace build(const std::vector<Seam>& hidden) && {
    for (const Seam& seam : seams_) seam.crease ? add_crease(seam.a, seam.b) : add_seam(seam.a, seam.b);
    for (int face = 0; face < across_.size(); ++face) {
      for (int side = 0; side < 4; ++side)
        if (across_[face][side].face < 0) add_border({face, side});
      const int rows = space_.faces[face].u.count(), columns = space_.faces[face].v.count();
      for (int i = 2; i < rows - 2; ++i)
        for (int j = 2; j < columns - 2; ++j) points_[first_point_[face] + i * columns + j] = unknown();
    }
    solved_.resize(unknowns_);
    hide(hidden);
    set_basis();
    return std::move(space_);
  }

 private:
  Form unknown() { return {{{unknowns_++, 1.0}}}; }
  const CornerJet& start_jet(FaceSide side) const { return jets_[side.face][side.side]; }
  CornerJet end_jet(FaceSide side) const { return jets_[side.face][(side.side + 1) % 4].mirrored(); }
  std::vector<double> side_knots(FaceSide side) const { return breaks_along(knots_[side.face], side.side); }

  void add_node(const Node& node) {
    // The tangents of the edges that part the sectors. The last is the first again, unless the node is on a border.
    const std::size_t count = node.sectors.size();
    std::vector<Form> edges(count + node.on_border);
    for (std::size_t i = 0; i < count; ++i) {
      if (node.sectors[i].angle != pi || !edges[i].terms.empty()) continue;
      edges[i] = unknown();
      edges[(i + 1) % edges.size()] = Form().add(-1, edges[i]);
    }
    for (Form& edge : edges)
      if (edge.terms.empty()) edge = unknown();
    const Form point = unknown();
    for (std::size_t i = 0; i < count; ++i) add_sector(node.sectors[i], point, edges[i], edges[(i + 1) % edges.size()]);
  }

  void add_sector(const Sector& sector, const Form& point, const Form& first, const Form& last) {
    const double step = sector.angle / static_cast<double>(sector.corners.size());
    const double c = std::abs(std::cos(step)) < 1e-9 ? 0 : 2 * std::cos(step), sine = std::sin(sector.angle);
    const Form sideways =
        std::abs(sine) < 1e-9 ? unknown() : Form().add(1 / sine, last).add(-std::cos(sector.angle) / sine, first);
    const auto tangent = [&](int edge) {
      return Form().add(std::cos(edge * step), first).add(std::sin(edge * step), sideways);
    };
    Form twist;
    for (int i = 0; i < sector.corners.size(); ++i) {
      twist = c == 0 && i > 0 ? Form().add(-1, twist) : unknown();
      jets_[sector.corners[i].face][sector.corners[i].side] = {point, tangent(i), tangent(i + 1), twist, c};
    }
  }

  static std::vector<double> shared_breaks(const std::vector<Breaks>& breaks, FaceSide a, FaceSide b) {
    return common_breaks(breaks_along(breaks[a.face], a.side), mirrored(breaks_along(breaks[b.face], b.side)));
  }

  void raise_multiplicity(const Seam& seam, double t, int multiplicity) {
    for (const auto& [side, share] : {std::pair(seam.a, t), {seam.b, 1 - t}})
      for (const TiedAxis& axis : ties_.group_of(side.face, side.side % 2))
        raise_knot(knots_[axis.face][axis.direction], axis.image_of(side.side < 2 ? share : 1 - share), multiplicity);
  }

  // With two spans only, the quadratic ends of the two nodes would overlap.
  void make_room_for_both_ends(const Seam& seam) {
    if (start_jet(seam.a).c == 0 || end_jet(seam.a).c == 0 || shared_breaks(knots_, seam.a, seam.b).size() > 3) return;
    raise_multiplicity(seam, 0.25, 1);
    raise_multiplicity(seam, 0.75, 1);
  }

  void double_end_knots(const std::vector<Breaks>& breaks, const Seam& seam) {
    const std::vector<double> shared = shared_breaks(breaks, seam.a, seam.b);
    if (start_jet(seam.a).c != 0) raise_multiplicity(seam, shared[1], 2);
    if (end_jet(seam.a).c != 0) raise_multiplicity(seam, shared[shared.size() - 2], 2);
  }

  // The first coefficients of a strip on `breaks`, as far as the corner fixes them. `other` is the jet across a seam.
  static Strip strip_start(const CornerJet& jet, const CornerJet* other, const std::vector<double>& breaks) {
    const double h = breaks[1];
    Strip strip{{jet.point, jet.point.plus(h / 3, jet.along)}, {jet.inward, jet.inward.plus(h / 3, jet.twist)}};
    if (other != nullptr && jet.c != 0) {
      const Form second = Form().add(1 / jet.c, jet.twist).add(1 / jet.c, other->twist).add(2 / h, jet.along);
      for (const double k : {0.0, breaks[3]})  // the quadratic's blossom at (h, h, k)
        strip.curve.push_back(jet.point.plus((2 * h + k) / 3, jet.along).add((h * h + 2 * h * k) / 6, second));
    }
    return strip;
  }

  // `start`, then as many of `middle` as make up the count, then `end` reversed.
  template <class Middle>
  static std::vector<Form> joined(std::vector<Form> start, const std::vector<Form>& end, int count,
                                  const Middle& middle) {
    while (start.size() + end.size() < count) start.push_back(middle(static_cast<int>(start.size())));
    start.insert(start.end(), end.rbegin(), end.rend());
    return start;
  }

  std::vector<Form> free_between(const std::vector<Form>& start, const std::vector<Form>& end,
                                 const std::vector<double>& breaks) {
    return joined(start, end, std::ssize(breaks) + 2, [&](int) { return unknown(); });
  }

  // The side's curve on the given breakpoints, free between its corners.
  std::vector<Form> free_curve(FaceSide side, const std::vector<double>& breaks) {
    return free_between(strip_start(start_jet(side), nullptr, breaks).curve,
                        strip_start(end_jet(side), nullptr, mirrored(breaks)).curve, breaks);
  }

  // Gives the side that curve, and an inward derivative that owes nothing to any neighbour.
  void add_free_side(FaceSide side, const std::vector<Form>& curve, const std::vector<double>& curve_breaks) {
    const std::vector<double> own = side_knots(side);
    const Strip strip{refined(curve, knots_from_breaks(cubic, curve_breaks), knots_from_breaks(cubic, own)),
                      free_between(strip_start(start_jet(side), nullptr, own).inward,
                                   strip_start(end_jet(side), nullptr, mirrored(own)).inward, own)};
    set_outer_rows(side, strip, own);
  }

  void add_border(FaceSide side) { add_free_side(side, free_curve(side, side_knots(side)), side_knots(side)); }

  void add_crease(FaceSide a, FaceSide b) {
    const std::vector<double> shared = shared_breaks(knots_, a, b);
    const std::vector<Form> curve = free_curve(a, shared);
    add_free_side(a, curve, shared);
    add_free_side(b, {curve.rbegin(), curve.rend()}, mirrored(shared));
  }

  void add_seam(FaceSide a, FaceSide b) {
    const std::vector<double> forward = shared_breaks(knots_, a, b), backward = mirrored(forward);
    const int count = static_cast<int>(forward.size()) + 2;
    const CornerJet a_end = end_jet(a), b_end = end_jet(b);
    const Strip start = strip_start(start_jet(a), &b_end, forward), end = strip_start(a_end, &start_jet(b), backward);
    const Strip strip{free_between(start.curve, end.curve, forward), free_between(start.inward, end.inward, forward)};
    set_outer_rows(a, strip, forward);
    inward_[a.face][a.side] = strip.inward;

    const auto opposite = [&](int i) { return Form().add(-1, strip.inward[count - 1 - i]); };
    const Strip other{{strip.curve.rbegin(), strip.curve.rend()},
                      joined(strip_start(start_jet(b), nullptr, backward).inward,
                             strip_start(b_end, nullptr, forward).inward, count, opposite)};
    set_outer_rows(b, other, backward);
  }

  // Sets the side's two rows, but for the last two points of each, which the next side sets.
  void set_outer_rows(FaceSide side, const Strip& strip, const std::vector<double>& breaks) {
    const Knots shared = knots_from_breaks(cubic, breaks), own = knots_from_breaks(cubic, side_knots(side));
    const std::vector<Form> curve = refined(strip.curve, shared, own), inward = refined(strip.inward, shared, own);
    const double first_span_inward = side_knots({side.face, (side.side + 1) % 4})[1];
    for (int k = 0; k < own.count() - 2; ++k)
      for (const int row : {0, 1}) point_at(side, k, row) = curve[k].plus(row * first_span_inward / 3, inward[k]);
  }

  // The k-th control point along the side, in the given row from it.
  Form& point_at(FaceSide side, int k, int row) {
    const Surface& face = space_.faces[side.face];
    return points_[first_point_[side.face] + index_from_side(face, side.side, k, row)];
  }

  Form second_inward(FaceSide side, int k) {
    const std::vector<double> breaks = side_knots({side.face, (side.side + 1) % 4});
    const double near = 6 / square(breaks[1]), far = 6 / (breaks[1] * breaks[2]);
    return Form().add(near, point_at(side, k, 0)).add(-near - far, point_at(side, k, 1)).add(far, point_at(side, k, 2));
  }

  Form substituted(const Form& form) const {
    Form result;
    for (const auto& [unknown, coefficient] : form.terms)
      result.add(coefficient, solved_[unknown] ? *solved_[unknown] : Form{{{unknown, 1.0}}});
    return result;
  }

  // Solves A_ss = B_ss at the k-th points for `pivot`, which is one unknown. If another seam of the same node has
  // solved for that, the equation holds already.
  void match_second_derivatives(const Seam& seam, int k, const Form& pivot) {
    const int unknown = pivot.terms[0].first, last = static_cast<int>(inward_[seam.a.face][seam.a.side].size()) - 1;
    if (solved_[unknown]) return;
    Form equation = substituted(second_inward(seam.a, k).add(-1, second_inward(seam.b, last - k)));
    const auto term = std::ranges::find(equation.terms, unknown, &std::pair<int, double>::first);
    const double coefficient = term->second;
    equation.terms.erase(term);
    solved_[unknown] = Form().add(-1 / coefficient, equation);
  }

  // In this order, no solution holds an unknown that is solved for later.
  void hide(const std::vector<Seam>& hidden) {
    for (const Seam& seam : hidden) {
      const std::vector<Form>& inward = inward_[seam.a.face][seam.a.side];
      const int count = static_cast<int>(inward.size());
      for (int k = 0; k < count; ++k)
        if (k != 1 && k != count - 2) match_second_derivatives(seam, k, inward[k]);
    }
    for (const Seam& seam : hidden) {
      const int count = static_cast<int>(inward_[seam.a.face][seam.a.side].size());
      match_second_derivatives(seam, 1, start_jet(seam.a).twist);
      match_second_derivatives(seam, count - 2, end_jet(seam.a).twist);
    }
  }

  void set_basis() {
    std::vector<int> column_of;
    int columns = 0;
    for (const std::optional<Form>& solution : solved_) column_of.push_back(solution ? -1 : columns++);
    std::vector<Triplet> entries;
    for (int point = 0; point < points_.size(); ++point) {
      if (columns < unknowns_) points_[point] = substituted(points_[point]);
      for (const auto& [unknown, value] : points_[point].terms)
        if (std::abs(value) > 1e-15) entries.emplace_back(point, column_of[unknown], value);
    }
    space_.basis = from_triplets(std::ssize(points_), columns, entries);
  }

  const std::vector<Seam>& seams_;
  const KnotTies& ties_;
  Adjacency across_;
  std::vector<Breaks> knots_;  // with doubled knots standing twice
  std::vector<std::array<CornerJet, 4>> jets_;
  std::vector<std::array<std::vector<Form>, 4>> inward_;  // of the first side of each smooth seam
  SplineSpace space_;
  std::vector<int> first_point_;
  std::vector<Form> points_;
  std::vector<std::optional<Form>> solved_;  // for each unknown that a hidden seam has taken away
  int unknowns_ = 0;
};

}  // namespace

SpaceMaker smooth_network_space(std::vector<Seam> seams, std::vector<Node> nodes, std::vector<Seam> hidden,
                                KnotTies ties) {
  return [seams = std::move(seams), nodes = std::move(nodes), hidden = std::move(hidden), ties = std::move(ties)](
             const std::vector<Breaks>& breaks) { return SpaceBuilder(seams, nodes, ties, breaks).build(hidden); };
}

}  // namespace nurbify
