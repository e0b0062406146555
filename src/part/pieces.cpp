#include "part/pieces.h"

#include <utility>

#include "analytic/curves.h"
#include "analytic/intersect.h"
#include "core/parallel.h"
#include "core/random.h"
#include "features/contacts.h"
#include "features/exported/chords.h"
#include "part/borders.h"
#include "part/free_form/free_pieces.h"

namespace nurbify {
namespace {

bool touch_along(const LabelledMesh& labelled, const EdgeGuide& guide) {
  const ExactSurface &a = *guide.left, &b = *guide.right;
  const std::vector<Vec3>& points = guide.points;
  const auto touch_at = [&](const Vec3& point) {
    return are_tangent_at(a, b, point) || is_apex(labelled, a, point) || is_apex(labelled, b, point);
  };
  return std::ranges::all_of(points, touch_at) && (points.size() > 2 || touch_at((points[0] + points[1]) / 2));
}

// A scan's border strays from a contact, and leaves it altogether where a face beside it tapers to nothing.
bool move_onto_contact(const LabelledMesh& labelled, EdgeGuide& guide) {
  std::vector<Vec3> points;
  // Along the flanks of a bent tube it strays without bound.
  for (const EdgeCurve& curve : closed_forms(*guide.left, *guide.right, guide.points[0])) {
    points.clear();
    for (const Vec3& point : guide.points) {
      const Vec3 foot = foot_on(curve, point);
      if ((foot - point).norm() < 20 * labelled.blur && are_tangent_at(*guide.left, *guide.right, foot) &&
          distance_to(*guide.left, foot) + distance_to(*guide.right, foot) < labelled.widest_gap / 1000)
        points.push_back(foot);
    }
    if (points.size() < std::max<std::size_t>(3, guide.points.size())) continue;
    guide.points = std::move(points);
    return true;
  }
  points.clear();
  for (const Contact& contact : contacts_along(*guide.left, *guide.right, guide.points, labelled.blur))
    if (distance_to(*guide.left, contact.point) < labelled.widest_gap / 10) points.push_back(contact.point);
  if (points.size() < 2) return false;
  if (guide.points.front() == guide.points.back()) points.push_back(points.front());
  guide.points = std::move(points);
  return true;
}

Piece piece_along(const LabelledMesh& labelled, LabelChain chain, std::vector<Vec3> points) {
  const std::vector<Region>& regions = labelled.regions.list;
  const Region &left = regions[chain.left], &right = regions[chain.right < 0 ? chain.left : chain.right];
  EdgeGuide guide{&left.surface, &right.surface, std::move(points)};
  const bool on_facet = left.free_form || right.free_form;
  guide.noise = on_facet ? labelled.widest_gap : std::min(labelled.widest_gap, 3 * std::max(left.noise, right.noise));
  guide.reach = on_facet ? labelled.widest_gap : 5 * labelled.tolerance + 2 * labelled.blur;
  guide.blur = labelled.blur;
  guide.tangent = !on_facet && chain.right >= 0 && !(is_plane(left.surface) && is_plane(right.surface)) &&
                  (labelled.blur > 0 ? move_onto_contact(labelled, guide) : touch_along(labelled, guide));
  return {std::move(chain), std::move(guide)};
}

Piece piece_of(const LabelledMesh& labelled, const LabelChain& chain) {
  return piece_along(labelled, chain, smooth_course(pick(labelled.mesh.points, chain.vertices), labelled.blur));
}

Piece with_curve(Piece piece) {
  piece.curve = closed_form_along(piece.guide);
  if (!piece.curve && piece.guide.blur == 0) piece.curve = circle_through(piece.guide, piece.guide.noise);
  return piece;
}

LabelChain part_of(const LabelChain& chain, int first, int last) {
  return {{chain.vertices.begin() + first, chain.vertices.begin() + last + 1}, chain.left, chain.right};
}

double turn_at(const Scan& mesh, const LabelChain& chain, int i) {
  const auto point = [&](int k) -> const Vec3& { return mesh.points[chain.vertices[k]]; };
  return angle_between(point(i) - point(i > 0 ? i - 1 : static_cast<int>(chain.vertices.size()) - 2),
                       point(i + 1) - point(i));
}

// A chain without a corner may start anywhere.
void start_at(LabelChain& chain, int first) {
  chain.vertices.pop_back();
  std::rotate(chain.vertices.begin(), chain.vertices.begin() + first, chain.vertices.end());
  chain.vertices.push_back(chain.vertices[0]);
}

std::vector<Piece> border_pieces(const LabelledMesh& labelled, LabelChain chain) {
  if (labelled.blur > 0) {
    Piece piece = piece_of(labelled, chain);
    enclose(piece.guide, pick(labelled.mesh.points, chain.vertices), labelled.margin);
    piece.guide.reach = labelled.tolerance / 2;
    return {with_curve(std::move(piece))};
  }
  if (!chain.has_corner) {
    const int count = static_cast<int>(chain.vertices.size()) - 1;
    const auto turn = [&](int i) { return turn_at(labelled.mesh, chain, i % count); };
    const auto change = [&](int i) { return std::abs(turn(i) - turn(i + 1)) + turn(i); };
    int first = 0;
    for (int i = 1; i < count; ++i) first = change(i) > change(first) ? i : first;
    start_at(chain, first);
  }
  std::vector<Piece> pieces;
  const std::vector<BorderPiece> runs = divide_border(piece_of(labelled, chain).guide);
  for (const BorderPiece& run : runs) {
    pieces.push_back(piece_of(labelled, runs.size() == 1 ? chain : part_of(chain, run.first, run.last)));
    pieces.back().curve = run.curve;
  }
  return pieces;
}

// Where two surfaces touch at a point, or one has its apex, their intersection has branches: it may turn a corner.
std::vector<char> find_kinks(const LabelledMesh& labelled, const LabelChain& chain, const EdgeGuide& guide) {
  constexpr double flattest = 0.05;
  const ExactSurface &a = *guide.left, &b = *guide.right;
  const int count = static_cast<int>(chain.vertices.size()) - 1;
  const auto point = [&](int i) -> const Vec3& { return labelled.mesh.points[chain.vertices[i]]; };
  std::vector<double> sines;
  for (int i = 0; i < count; ++i)
    sines.push_back(offset_from(a, point(i)).normal.cross(offset_from(b, point(i)).normal).norm());
  std::vector<char> kinks(count);
  for (int i = 0; i < count; ++i) {
    if (labelled.blur == 0) {
      kinks[i] = is_apex(labelled, a, point(i)) || is_apex(labelled, b, point(i)) ||
                 (turn_at(labelled.mesh, chain, i) > widest_round_step && sines[i] < flattest);
      continue;
    }
    kinks[i] = !guide.tangent && sines[i] < labelled.blur / 2 * (bending_at(a, point(i)) + bending_at(b, point(i)));
    for (int j = 0; j < count && kinks[i]; ++j)
      kinks[i] = sines[j] >= sines[i] || (point(i) - point(j)).norm() > 3 * labelled.blur;
    kinks[i] = kinks[i] && touching_point(a, b, point(i), 2 * labelled.blur, labelled.widest_gap / 100);
  }
  return kinks;
}

std::vector<Piece> pieces_of(const LabelledMesh& labelled, LabelChain chain) {
  if (labelled.spline_of(chain.left) || labelled.spline_of(chain.right))
    return free_pieces_of(labelled, std::move(chain));
  if (chain.right < 0) return border_pieces(labelled, std::move(chain));
  Piece whole = with_curve(piece_of(labelled, chain));
  if (whole.curve) return {std::move(whole)};
  std::vector<char> kinks = find_kinks(labelled, chain, whole.guide);
  return pieces_between(std::move(chain), std::move(kinks),
                        [&](const LabelChain& part) { return with_curve(piece_of(labelled, part)); });
}

}  // namespace

std::vector<Piece> pieces_between(LabelChain chain, std::vector<char> kinks,
                                  const std::function<Piece(LabelChain)>& piece_from) {
  if (const auto first = std::ranges::find(kinks, true); !chain.has_corner && first != kinks.end()) {
    chain.has_corner = true;
    start_at(chain, static_cast<int>(first - kinks.begin()));
    std::rotate(kinks.begin(), first, kinks.end());
  }
  std::vector<Piece> pieces;
  for (int first = 0, i = 1; i <= kinks.size(); ++i)
    if (i == kinks.size() || kinks[i]) pieces.push_back(piece_from(part_of(chain, std::exchange(first, i), i)));
  return pieces;
}

bool is_apex(const LabelledMesh& labelled, const ExactSurface& surface, const Vec3& point) {
  return labelled.blur == 0 && pole_of(surface, false) && surface.type != SurfaceType::sphere &&
         off_axis(surface, point).norm() < 20 * labelled.noise;
}

Piece piece_between(const LabelledMesh& labelled, int left, int right, const Vec3& from, const Vec3& to) {
  return with_curve(piece_along(labelled, {{}, left, right}, {from, to}));
}

std::vector<Piece> find_pieces(const LabelledMesh& labelled) {
  const std::vector<LabelChain> chains = find_label_chains(labelled.mesh, labelled.regions.of_triangle);
  std::vector<std::vector<Piece>> by_chain(chains.size());
  parallel_for(
      chains.size(), [&](std::size_t i) { by_chain[i] = pieces_of(labelled, chains[i]); }, 32);
  std::vector<Piece> pieces;
  for (std::vector<Piece>& own : by_chain) std::ranges::move(own, std::back_inserter(pieces));
  return pieces;
}

}  // namespace nurbify
