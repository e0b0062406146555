// Spans are halved where the error is (Tekumalla 2005, section 7.1). A cell's error indicator goes to u and to v in
// proportion to how its residuals vary in each, so a ridge gets knots across it and none along it. A knot is needed as
// much as the highest derivative jumps there, which is the size of the error that removing it leaves (Lyche and Morken
// 1987).
#include "fit/knot_choice.h"

#include <algorithm>
#include <map>

#include "core/parallel.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

constexpr double finest_span = 1.0 / 4096;
// The share of a span's error indicator, beside a seam, that makes the face across it split too.
constexpr double error_beside_seam = 0.15;

struct Split {
  int face, direction, span;
  double error = 0;
  std::array<double, 2> end_error{};  // in the first and the last cell of its strip
  double most_samples_across = 0;     // how many samples lie in a line across the span, where it has error
};

const SpanTable& table(const SurfaceEvaluator& face, int direction) { return direction == 0 ? face.u() : face.v(); }

// The share of the residuals' variation over a cell that lies in u.
double share_in_u(const FitView& fit, int index) {
  constexpr int bins = 4;
  const Cell& cell = fit.cells[index];
  const SurfaceEvaluator& face = fit.faces[cell.face];
  Eigen::Array<double, bins, 2> sums = decltype(sums)::Zero(), weights = sums;
  double squares = 0;
  for (const int member : fit.cells.samples(index)) {
    const Sample& sample = fit.samples[member];
    if (sample.robust_weight == 0) continue;
    const Vec2 local(face.u().local(cell.u, sample.place.uv.x()), face.v().local(cell.v, sample.place.uv.y()));
    for (const int direction : {0, 1}) {
      const int bin = std::clamp(static_cast<int>(local[direction] * bins), 0, bins - 1);
      sums(bin, direction) += sample.residual;
      weights(bin, direction) += 1;
    }
    squares += square(sample.residual);
  }
  if (squares == 0) return 0.5;
  const Eigen::Array<double, 1, 2> between =
      ((sums.square() / weights.max(1)).colwise().sum() - sums.colwise().sum().square() / weights.colwise().sum())
          .max(0);
  // What neither direction explains goes to the longer side of the cell.
  const Vec2 size = cell_box(face, cell).sizes().cwiseProduct(fit.extents[cell.face]);
  const double unexplained = 0.1 * squares;
  return (between[0] + unexplained * square(size.x()) / size.squaredNorm()) / (between.sum() + unexplained);
}

std::vector<Split> spans_with_error(const FitView& fit, const SplitOptions& options) {
  std::vector<Vec2> error(fit.cells.size(), Vec2::Zero());
  const auto sum_cell = [&](int index) {
    double sum = 0;
    for (const int member : fit.cells.samples(index)) sum += options.error_indicator(fit.samples[member]);
    const double share = sum > 0 ? share_in_u(fit, index) : 0;
    error[index] = sum * Vec2(share, 1 - share);
  };
  parallel_for(error.size(), sum_cell, 16);

  std::vector<Split> splits;
  for (int face = 0; face < fit.faces.size(); ++face) {
    for (const int direction : {0, 1}) {
      const SpanTable &along = table(fit.faces[face], direction), &other = table(fit.faces[face], 1 - direction);
      for (int span = 0; span < along.size(); ++span) {
        Split split{face, direction, span};
        for (int k = 0; k < other.size(); ++k) {
          const Cell cell = direction == 0 ? Cell{face, span, k} : Cell{face, k, span};
          const int index = fit.cells.index(cell);
          if (error[index].sum() == 0) continue;
          split.error += error[index][direction];
          if (k == 0) split.end_error[0] = error[index][direction];
          if (k == other.size() - 1) split.end_error[1] = error[index][direction];
          const Vec2 size = cell_box(fit.faces[face], cell).sizes().cwiseProduct(fit.extents[face]);
          const double across = std::sqrt(fit.cells.samples(index).size() * size[direction] / size[1 - direction]);
          split.most_samples_across = std::max(split.most_samples_across, across);
        }
        const bool supported = split.error > 0 && split.most_samples_across > 1.2;
        if ((supported || !options.needs_samples) && along[span].end - along[span].start > finest_span)
          splits.push_back(split);
      }
    }
  }
  return splits;
}

// Halves spans until t is a breakpoint, so that neighbours' sets stay nested.
void halve_down_to(std::vector<double>& breaks, double t) {
  for (;;) {
    const auto above = std::lower_bound(breaks.begin(), breaks.end(), t - 1e-12);
    if (*above < t + 1e-12 || *above - above[-1] < finest_span) return;
    breaks.insert(above, (above[-1] + *above) / 2);
  }
}

void halve_tied(const FitView& fit, int face, int direction, double t, std::vector<Breaks>& breaks) {
  for (const TiedAxis& axis : fit.ties.group_of(face, direction))
    halve_down_to(breaks[axis.face][axis.direction], axis.image_of(t));
}

void apply(const FitView& fit, const Split& split, double whole_error, std::vector<Breaks>& breaks) {
  const SpanTable::Span& span = table(fit.faces[split.face], split.direction)[split.span];
  const double middle = (span.start + span.end) / 2;
  halve_tied(fit, split.face, split.direction, middle, breaks);
  for (const int end : {0, 1}) {
    const int side = split.direction == 0 ? 2 * end : 3 - 2 * end;
    const FaceSide other = fit.across[split.face][side];
    if (other.face < 0 || split.end_error[end] < error_beside_seam * whole_error) continue;
    const Vec2 there = across_seam(side, other.side, split.direction == 0 ? Vec2(middle, end) : Vec2(end, middle));
    halve_tied(fit, other.face, other.side % 2, there[other.side % 2], breaks);
  }
}

// Spans that can only be halved together.
struct TiedSplit {
  std::vector<Split> members;
  double error = 0;
  double cost = 0;  // in control points, as if the faces along a tie were one
};

std::vector<TiedSplit> tied_splits(const FitView& fit, const std::vector<Split>& splits) {
  std::vector<TiedSplit> tied;
  std::map<std::tuple<int, int, long>, std::size_t> index_of;
  for (const Split& split : splits) {
    const SpanTable::Span& span = table(fit.faces[split.face], split.direction)[split.span];
    const std::vector<TiedAxis> group = fit.ties.group_of(split.face, split.direction);
    const auto seen_from = [&](const TiedAxis& axis) {
      return std::tuple(axis.face, axis.direction, std::lround(1e9 * axis.image_of((span.start + span.end) / 2)));
    };
    const auto [entry, is_new] = index_of.try_emplace(seen_from(std::ranges::min(group, {}, seen_from)), tied.size());
    if (is_new) {
      tied.push_back({.cost = 1.0 * table(fit.faces[split.face], 1 - split.direction).degree()});
      for (const TiedAxis& axis : group) tied.back().cost += table(fit.faces[axis.face], 1 - axis.direction).size();
    }
    tied[entry->second].members.push_back(split);
    tied[entry->second].error += split.error;
  }
  return tied;
}

}  // namespace

bool split_spans(const FitView& fit, const SplitOptions& options, std::vector<Breaks>& breaks) {
  std::vector<TiedSplit> splits = tied_splits(fit, spans_with_error(fit, options));
  sort_by(
      splits, [](const TiedSplit& tied) { return tied.error / tied.cost; }, Order::falling);
  const auto has_room = [&](const TiedSplit& tied) {
    const Split& split = tied.members[0];
    return std::ssize(breaks[split.face][split.direction]) <= options.max_spans[split.direction];
  };
  double error_left = 0, room_left = 0;
  for (const TiedSplit& split : splits) error_left += has_room(split) ? options.share_of_error * split.error : 0;
  for (const SurfaceEvaluator& face : fit.faces) room_left += options.max_growth * face.surface().points.size();

  bool any = false;
  for (const TiedSplit& split : splits) {
    if (!has_room(split)) continue;
    for (const Split& member : split.members) apply(fit, member, split.error, breaks);
    any = true;
    error_left -= split.error;
    room_left -= split.cost;
    if (error_left < 0 || room_left < 0) break;
  }
  return any;
}

void halve_span(const FitView& fit, const Cell& cell, int direction, std::vector<Breaks>& breaks) {
  halve_tied(fit, cell.face, direction, cell_box(fit.faces[cell.face], cell).center()[direction], breaks);
}

std::vector<InnerKnot> knots_by_need(const FitView& fit) {
  const SurfaceEvaluator& face = fit.faces[0];
  std::vector<InnerKnot> knots;
  for (const int direction : {0, 1})
    for (int index = 1; index < table(face, direction).size(); ++index) knots.push_back({direction, index, 0});

  const auto find_cost = [&](std::size_t i) {
    InnerKnot& knot = knots[i];
    const SpanTable& along = table(face, knot.direction);
    const int degree = along.degree();
    const double before = 1 / along[knot.index - 1].inverse_length, after = 1 / along[knot.index].inverse_length;
    const double reach = before * after / (before + after) * std::pow(before + after, degree - 1);
    for (int k = 0; k < table(face, 1 - knot.direction).size(); ++k) {
      Vec3 jump = Vec3::Zero(), normal = Vec3::Zero();
      double count = 0.1;  // so that knots without data are ranked too
      for (const int span : {knot.index - 1, knot.index}) {
        const Cell cell = knot.direction == 0 ? Cell{0, span, k} : Cell{0, k, span};
        const Vec2 middle = cell_box(face, cell).center();
        jump = evaluate(face.surface(), middle, degree * (1 - knot.direction), degree * knot.direction) - jump;
        normal += face.tangents(middle).normal() / 2;
        count += static_cast<double>(fit.cells.samples(fit.cells.index(cell)).size());
      }
      knot.cost += count * square(reach) * (square(jump.dot(normal)) + 0.05 * jump.squaredNorm());
    }
  };
  parallel_for(knots.size(), find_cost, 4);
  sort_by(knots, &InnerKnot::cost);
  return knots;
}

Breaks without_knots(const Breaks& breaks, const std::vector<InnerKnot>& knots, std::array<int, 2> quota, int total) {
  constexpr double removed = -1;
  Breaks result = breaks;
  for (const auto& [direction, index, cost] : knots) {
    std::vector<double>& line = result[direction];
    if (total <= 0 || quota[direction] <= 0 || line[index - 1] == removed || line[index + 1] == removed) continue;
    line[index] = removed;
    --quota[direction];
    --total;
  }
  for (std::vector<double>& line : result) std::erase(line, removed);
  return result;
}

}  // namespace nurbify
