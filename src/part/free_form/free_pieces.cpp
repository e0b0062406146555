#include "part/free_form/free_pieces.h"

#include "analytic/curves.h"
#include "core/polyline.h"
#include "core/random.h"
#include "features/exported/chords.h"

namespace nurbify {
namespace {

double sharp_share(const LabelledMesh& labelled, const LabelChain& chain) {
  double sharp = 0;
  for (std::size_t i = 1; i < chain.vertices.size(); ++i)
    sharp += labelled.sharp[labelled.mesh.find_half_edge(chain.vertices[i - 1], chain.vertices[i])];
  return sharp / static_cast<double>(chain.vertices.size() - 1);
}

// An export's vertices lie on the edge that was drawn, unless the border mostly divides a smooth surface.
Course course_of(const LabelledMesh& labelled, const LabelChain& chain) {
  const auto is_spline = [&](int region) { return labelled.spline_of(region) && !labelled.is_patch(region); };
  const double sharp = is_spline(chain.left) && is_spline(chain.right) ? sharp_share(labelled, chain) : 1;
  if (sharp == 0) return Course::cut;
  return labelled.blur == 0 && sharp >= 0.5 ? Course::drawn : Course::traced;
}

// Each vertex moves toward the line between its neighbours, but stays within `reach` of where it was.
std::vector<Vec3> without_zigzags(const std::vector<Vec3>& given, int passes, double reach) {
  std::vector<Vec3> points = given;
  for (int pass = 0; pass < passes; ++pass) {
    const std::vector<Vec3> last = points;
    for (std::size_t i = 1; i + 1 < points.size(); ++i) {
      const double before = (last[i] - last[i - 1]).norm(), after = (last[i + 1] - last[i]).norm();
      const Vec3 move = (last[i] + (after * last[i - 1] + before * last[i + 1]) / (before + after)) / 2 - given[i];
      points[i] = given[i] + std::min(1.0, reach / (move.norm() + 1e-300)) * move;
    }
  }
  return points;
}

// A cut across a smooth surface need not follow the triangles, whose slivers would give it teeth and hairpins. It is
// drawn anew in even steps, and evened out on the surface over about two of those; a short one, over less.
std::vector<Vec3> pulled_taut(const std::vector<Vec3>& given, const SplineFace& surface) {
  constexpr std::size_t most_passes = 8;
  std::vector<Vec3> points = in_even_steps(given, given.size() - 1);
  for (std::size_t pass = 0; pass < std::min(most_passes, points.size() / 2); ++pass) {
    const std::vector<Vec3> last = points;
    for (std::size_t i = 1; i + 1 < points.size(); ++i)
      points[i] = surface.foot_of((last[i - 1] + 2 * last[i] + last[i + 1]) / 4).at.point;
  }
  return points;
}

// The vertices must lie on it, and between them it must keep to both faces.
bool is_edge_of(const LabelledMesh& labelled, const Piece& piece, const EdgeCurve& curve) {
  const std::vector<Vec3>& points = piece.guide.points;
  const double noise = std::min(labelled.widest_gap / 2, 10 * labelled.noise);
  double t = parameter_of(curve, points[0]);
  for (const Vec3& point : std::span(points).subspan(1)) {
    const double last = std::exchange(t, parameter_of(curve, point, t));
    if (!((point_at(curve, t) - point).norm() < noise && t > last)) return false;
    const Vec3 middle = point_at(curve, (last + t) / 2);
    for (const int region : {piece.chain.left, piece.chain.right}) {
      const double reach = !labelled.spline_of(region) ? labelled.widest_gap / 2
                           : points.size() > 2         ? labelled.tolerance / 2
                                                       : labelled.tolerance / 20;
      if (region >= 0 && std::abs(labelled.offset_from(region, middle).distance) > reach) return false;
    }
  }
  return true;
}

std::optional<EdgeCurve> line_or_circle(const LabelledMesh& labelled, const Piece& piece) {
  constexpr std::size_t fewest_on_circle = 5;
  const std::vector<Vec3>& points = piece.guide.points;
  const EdgeCurve line{CurveType::line, points[0], (points.back() - points[0]).normalized()};
  if (is_edge_of(labelled, piece, line)) return line;
  if (points.size() < fewest_on_circle) return std::nullopt;
  const std::size_t last = points.size() - 1;
  const bool is_closed = points[0] == points.back();
  const std::optional<EdgeCurve> circle =
      circle_through(points[0], points[last / (2 + is_closed)], points[is_closed ? 2 * last / 3 : last]);
  return circle && is_edge_of(labelled, piece, *circle) ? circle : std::nullopt;
}

Piece free_piece(const LabelledMesh& labelled, LabelChain chain, Course course) {
  const std::vector<Region>& regions = labelled.regions.list;
  const int right = chain.right < 0 ? chain.left : chain.right;
  EdgeGuide guide{&regions[chain.left].surface, &regions[right].surface, pick(labelled.mesh.points, chain.vertices)};
  guide.blur = labelled.blur;
  guide.points = smooth_course(std::move(guide.points), labelled.blur);
  // Where the faces are tangent, nothing but the mesh's whim says where their edge is.
  const bool is_sharp = sharp_share(labelled, chain) > 0.5;
  const bool is_of_patch = labelled.is_patch(chain.left) || labelled.is_patch(chain.right);
  if (!is_sharp && !is_of_patch && labelled.blur > 0) {
    const double narrowest = std::sqrt(std::min(regions[chain.left].area, regions[right].area));
    guide.points = without_zigzags(guide.points, 20, std::min(labelled.blur / 2, narrowest / 10));
  }
  if (course != Course::drawn && !is_sharp && !is_of_patch)
    guide.points = labelled.blur > 0 ? without_zigzags(guide.points, 3, HUGE_VAL)
                                     : pulled_taut(guide.points, *labelled.spline_of(chain.left));
  Piece piece{std::move(chain), std::move(guide), std::nullopt, course};
  if (course == Course::drawn) piece.curve = line_or_circle(labelled, piece);
  return piece;
}

// A smooth curve is tessellated in steps that turn little, and that stay close to it.
bool is_kink(const LabelledMesh& labelled, const Vec3& before, const Vec3& after) {
  constexpr double sharpest_turn = radians(40), most_unequal = 6;
  const double turn = angle_between(before, after);
  const auto [shorter, longer] = std::minmax({before.norm(), after.norm()});
  return turn > sharpest_turn || turn * (longer > most_unequal * shorter ? longer : shorter) / 8 > labelled.deepest_sag;
}

}  // namespace

std::vector<Piece> free_pieces_of(const LabelledMesh& labelled, LabelChain chain) {
  const Course course = course_of(labelled, chain);
  const int count = static_cast<int>(chain.vertices.size()) - 1;
  const auto point = [&](int i) -> const Vec3& { return labelled.mesh.points[chain.vertices[(i + count) % count]]; };
  const auto step_from = [&](int i) -> Vec3 {
    return (i + 1 == count ? labelled.mesh.points[chain.vertices.back()] : point(i + 1)) - point(i);
  };
  std::vector<char> kinks(count);
  for (int i = chain.has_corner; i < count && course == Course::drawn; ++i)
    kinks[i] = is_kink(labelled, step_from(i - 1), step_from(i));
  return pieces_between(std::move(chain), std::move(kinks),
                        [&](LabelChain part) { return free_piece(labelled, std::move(part), course); });
}

}  // namespace nurbify
