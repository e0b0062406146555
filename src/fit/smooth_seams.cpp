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
      } else {
        same->second += factor * coefficient;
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

std::vector<double> along_side(const Breaks& breaks, int side) {
  return side < 2 ? breaks[side] : mirrored(breaks[side - 2]);
}

std::vector<double> common_breaks(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> common;
  std::ranges::set_intersection(a, b, std::back_inserter(common), [](double s, double t) { return s < t - same_knot; });
  return common;
}

void double_knot(std::vector<double>& breaks, double t) {
  const auto first = std::ranges::lower_bound(breaks, t - same_knot);
  if (first[1] > t + same_knot) breaks.insert(first, double{*first});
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
  SpaceBuilder(const Adjacency& across, const std::vector<Node>& nodes, const std::vector<Breaks>& breaks)
      : across_(across), knots_(breaks), jets_(across.size()) {
    for (const Node& node : nodes) add_node(node);
    for_each_seam([&](FaceSide a, FaceSide b) { double_end_knots(breaks, a, b); });
    for (const Breaks& face : knots_) {
      const Surface& surface =
          space_.faces.emplace_back(Surface{knots_from_breaks(cubic, face[0]), knots_from_breaks(cubic, face[1])});
      first_point_.push_back(points_);
      points_ += surface.u.count() * surface.v.count();
    }
  }

  SplineSpace build() && {
    for_each_seam([&](FaceSide a, FaceSide b) { add_seam(a, b); });
    for (int face = 0; face < across_.size(); ++face) {
      for (int side = 0; side < 4; ++side)
        if (across_[face][side].face < 0) add_border({face, side});
      const int rows = space_.faces[face].u.count(), columns = space_.faces[face].v.count();
      for (int i = 2; i < rows - 2; ++i)
        for (int j = 2; j < columns - 2; ++j)
          entries_.emplace_back(first_point_[face] + i * columns + j, unknowns_++, 1);
    }
    space_.basis.resize(points_, unknowns_);
    space_.basis.setFromTriplets(entries_.begin(), entries_.end());
    return std::move(space_);
  }

 private:
  Form unknown() { return {{{unknowns_++, 1.0}}}; }
  const CornerJet& start_jet(FaceSide side) const { return jets_[side.face][side.side]; }
  CornerJet end_jet(FaceSide side) const { return jets_[side.face][(side.side + 1) % 4].mirrored(); }
  std::vector<double> side_knots(FaceSide side) const { return along_side(knots_[side.face], side.side); }

  template <class Visit>
  void for_each_seam(const Visit& visit) const {
    for (int face = 0; face < across_.size(); ++face) {
      for (int side = 0; side < 4; ++side) {
        const FaceSide other = across_[face][side];
        if (std::pair(face, side) < std::pair(other.face, other.side)) visit(FaceSide{face, side}, other);
      }
    }
  }

  void add_node(const Node& node) {
    const double step = node.angle / static_cast<double>(node.corners.size());
    const double c = std::abs(std::cos(step)) < 1e-9 ? 0 : 2 * std::cos(step);
    const Form point = unknown(), x = unknown(), y = unknown();
    const auto tangent = [&](int edge) { return Form().add(std::cos(edge * step), x).add(std::sin(edge * step), y); };
    Form twist;
    for (int i = 0; i < node.corners.size(); ++i) {
      twist = c == 0 && i > 0 ? Form().add(-1, twist) : unknown();
      jets_[node.corners[i].face][node.corners[i].side] = {point, tangent(i), tangent(i + 1), twist, c};
    }
  }

  void double_end_knots(const std::vector<Breaks>& breaks, FaceSide a, FaceSide b) {
    const std::vector<double> common =
        common_breaks(along_side(breaks[a.face], a.side), mirrored(along_side(breaks[b.face], b.side)));
    const auto double_in_both = [&](double t) {
      double_knot(knots_[a.face][a.side % 2], a.side < 2 ? t : 1 - t);
      double_knot(knots_[b.face][b.side % 2], b.side < 2 ? 1 - t : t);
    };
    if (start_jet(a).c != 0) double_in_both(common[1]);
    if (end_jet(a).c != 0) double_in_both(common[common.size() - 2]);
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

  Strip free_strip(const Strip& start, const Strip& end, int count) {
    const auto fresh = [&](int) { return unknown(); };
    Strip strip{joined(start.curve, end.curve, count, fresh)};
    strip.inward = joined(start.inward, end.inward, count, fresh);
    return strip;
  }

  void add_border(FaceSide side) {
    const std::vector<double> breaks = side_knots(side);
    const Strip strip = free_strip(strip_start(start_jet(side), nullptr, breaks),
                                   strip_start(end_jet(side), nullptr, mirrored(breaks)), std::ssize(breaks) + 2);
    set_outer_rows(side, strip, breaks);
  }

  void add_seam(FaceSide a, FaceSide b) {
    const std::vector<double> forward = common_breaks(side_knots(a), mirrored(side_knots(b))),
                              backward = mirrored(forward);
    const int count = static_cast<int>(forward.size()) + 2;
    const CornerJet a_end = end_jet(a), b_end = end_jet(b);
    const Strip strip =
        free_strip(strip_start(start_jet(a), &b_end, forward), strip_start(a_end, &start_jet(b), backward), count);
    set_outer_rows(a, strip, forward);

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
    const int last_u = space_.faces[side.face].u.count() - 1, last_v = space_.faces[side.face].v.count() - 1;
    for (int k = 0; k < own.count() - 2; ++k) {
      for (const int row : {0, 1}) {
        const std::array<std::pair<int, int>, 4> index{
            {{k, row}, {last_u - row, k}, {last_u - k, last_v - row}, {row, last_v - k}}};
        const int point = first_point_[side.face] + index[side.side].first * (last_v + 1) + index[side.side].second;
        for (const auto& [column, value] : curve[k].plus(row * first_span_inward / 3, inward[k]).terms)
          if (std::abs(value) > 1e-15) entries_.emplace_back(point, column, value);
      }
    }
  }

  const Adjacency& across_;
  std::vector<Breaks> knots_;  // with doubled knots standing twice
  std::vector<std::array<CornerJet, 4>> jets_;
  SplineSpace space_;
  std::vector<int> first_point_;
  std::vector<Triplet> entries_;
  int points_ = 0, unknowns_ = 0;
};

}  // namespace

std::vector<Node> find_nodes(const Adjacency& across) {
  std::vector<Node> nodes;
  std::vector<std::array<bool, 4>> seen(across.size());
  for (const bool on_border : {true, false}) {
    for (int face = 0; face < across.size(); ++face) {
      for (int side = 0; side < 4; ++side) {
        if (seen[face][side] || (across[face][side].face < 0) != on_border) continue;
        Node node{{}, on_border};
        for (Corner corner{face, side}; corner.face >= 0 && !seen[corner.face][corner.side];) {
          seen[corner.face][corner.side] = true;
          node.corners.push_back(corner);
          corner = across[corner.face][(corner.side + 3) % 4];
        }
        node.angle = !on_border ? 2 * pi : node.corners.size() == 1 ? pi / 2 : pi;
        nodes.push_back(std::move(node));
      }
    }
  }
  return nodes;
}

SpaceMaker smooth_network_space(Adjacency across, std::vector<Node> nodes) {
  return [across = std::move(across), nodes = std::move(nodes)](const std::vector<Breaks>& breaks) {
    return SpaceBuilder(across, nodes, breaks).build();
  };
}

}  // namespace nurbify
