// The charts are those of Ying and Zorin, "A Simple Manifold-Based Construction of Surfaces of Arbitrary Smoothness"
// (2004).
#include "layout/quads/atlas.h"

#include <map>

namespace nurbify {
namespace {

constexpr double longest_chart_edge = 1.45;  // a longer one may go round the other side of a limb

double exponent(const Star& star) {
  if (!star.border) return 4.0 / star.valence();
  return star.valence() == 1 ? 1 : 2.0 / star.valence();
}

std::vector<double> side_angles(const Star& star) {
  std::vector<double> angles{0};
  for (int sector = 0; sector < star.valence(); ++sector) {
    double width = exponent(star) * pi / 2;
    if (star.has_straight_crease()) {
      const int between = star.creases[1] - star.creases[0];
      width = pi / (sector >= star.creases[0] && sector < star.creases[1] ? between : star.valence() - between);
    }
    angles.push_back(angles.back() + width);
  }
  return angles;
}

Vec2 polar(double radius, double angle) { return radius * Vec2(std::cos(angle), std::sin(angle)); }

Vec2 turned(const Vec2& point, int quarters) {
  const Vec2 half = quarters & 2 ? Vec2(-point) : point;
  return quarters & 1 ? Vec2(-half.y(), half.x()) : half;
}

}  // namespace

std::vector<Seam> seams_of(const std::vector<Quad>& quads, const CreaseMap& creases) {
  std::vector<Seam> seams;
  std::map<std::pair<int, int>, FaceSide> sides;
  for (int quad = 0; quad < quads.size(); ++quad) {
    for (int side = 0; side < 4; ++side) {
      const int from = quads[quad][side], to = quads[quad][(side + 1) % 4];
      if (const auto twin = sides.find({to, from}); twin != sides.end())
        seams.push_back({twin->second, {quad, side}, creases.contains({from, to})});
      sides[{from, to}] = {quad, side};
    }
  }
  return seams;
}

Atlas::Atlas(int quads, const std::vector<Seam>& seams)
    : across_(adjacency_of(quads, seams)), creased_(quads), nodes_(quads, {-1, -1, -1, -1}), sectors_(quads) {
  for (const Seam& seam : seams) creased_[seam.a.face][seam.a.side] = creased_[seam.b.face][seam.b.side] = seam.crease;
  for (const bool border : {true, false}) {
    for (int corner = 0; corner < 4 * quads; ++corner) {
      FaceSide at{corner / 4, corner % 4};
      if (nodes_[at.face][at.side] >= 0 || (border && across_[at.face][at.side].face >= 0)) continue;
      Star star{.border = border};
      for (; at.face >= 0 && nodes_[at.face][at.side] < 0; at = across_[at.face][(at.side + 3) % 4]) {
        nodes_[at.face][at.side] = static_cast<int>(stars_.size());
        sectors_[at.face][at.side] = star.valence();
        if (creased_[at.face][at.side]) star.creases.push_back(star.valence());
        star.sectors.push_back(at);
      }
      star.angles = side_angles(star);
      stars_.push_back(std::move(star));
    }
  }
}

std::optional<Vec2> Atlas::to_chart(int node, const Place& place) const {
  const Quad& nodes = nodes_[place.face];
  const int corner = static_cast<int>(std::find(nodes.begin(), nodes.end(), node) - nodes.begin());
  if (corner == 4) return std::nullopt;
  const Vec2 local = to_side_frame(corner, place.uv);
  const int sector = sectors_[place.face][corner];
  const double power = exponent(stars_[node]);
  if (power == 1) return turned(local, sector);
  const std::vector<double>& angles = stars_[node].angles;
  const double share = std::atan2(local.y(), local.x()) / (pi / 2);
  return polar(std::pow(local.squaredNorm(), power / 2), std::lerp(angles[sector], angles[sector + 1], share));
}

Place Atlas::from_chart(int node, const Vec2& point) const {
  const Star& star = stars_[node];
  const double power = exponent(star);
  const double y = star.border ? std::max(0.0, point.y()) : point.y();
  int sector = 0;
  Vec2 local;
  if (power == 1) {
    sector = std::min(y >= 0 ? (point.x() >= 0 ? 0 : 1) : (point.x() < 0 ? 2 : 3), star.valence() - 1);
    local = turned({point.x(), y}, 4 - sector);
  } else {
    const double angle = std::atan2(y, point.x()) + (y < 0 ? 2 * pi : 0);
    while (sector + 1 < star.valence() && angle >= star.angles[sector + 1]) ++sector;
    const double share = (angle - star.angles[sector]) / (star.angles[sector + 1] - star.angles[sector]);
    local = polar(std::pow(point.squaredNorm(), 0.5 / power), share * pi / 2);
  }
  const FaceSide& at = star.sectors[sector];
  return {at.face, from_side_frame(at.side, local.cwiseMax(0).cwiseMin(1))};
}

std::optional<Vec2> Atlas::seen_from(const Place& from, const Place& to, int crossings) const {
  if (to.face == from.face) return to.uv;
  std::optional<Vec2> nearest;
  for (int side = 0; side < 4 && crossings > 0; ++side) {
    const FaceSide& across = across_[to.face][side];
    if (across.face < 0 || (crossings == 1 && across.face != from.face)) continue;
    const auto seen = seen_from(from, {across.face, across_seam(side, across.side, to.uv)}, crossings - 1);
    if (seen && (!nearest || (*seen - from.uv).squaredNorm() < (*nearest - from.uv).squaredNorm())) nearest = seen;
  }
  return nearest;
}

Place Atlas::walk(Place from, Vec2 to, int crossings) const {
  for (; crossings > 0; --crossings) {
    std::pair<double, int> exit{1, -1};  // the share of the way, and the side
    for (int side = 0; side < 4; ++side) {
      const double start = std::max(0.0, to_side_frame(side, from.uv).y()), end = to_side_frame(side, to).y();
      if (end < 0) exit = std::min(exit, {start / (start - end), side});
    }
    const auto [share, side] = exit;
    if (side < 0 || across_[from.face][side].face < 0) break;
    const FaceSide& beyond = across_[from.face][side];
    from = {beyond.face, across_seam(side, beyond.side, from.uv + share * (to - from.uv))};
    to = across_seam(side, beyond.side, to);
  }
  return {from.face, to.cwiseMax(0).cwiseMin(1)};
}

std::optional<Atlas::ChartTriangle> Atlas::chart_triangle(const Triangle& triangle,
                                                          const std::vector<Place>& places) const {
  const Place& first = places[triangle[0]];
  const int nearest = nearest_corner(first.uv);
  for (const int offset : {0, 1, 3, 2}) {
    const int node = nodes_[first.face][(nearest + offset) % 4];
    const auto a = to_chart(node, first), b = to_chart(node, places[triangle[1]]);
    const auto c = to_chart(node, places[triangle[2]]);
    if (b && c && std::max({(*a - *b).norm(), (*b - *c).norm(), (*c - *a).norm()}) < longest_chart_edge)
      return ChartTriangle{node, {*a, *b, *c}};
  }
  return std::nullopt;
}

double Atlas::image_area(const Triangle& triangle, const std::vector<Place>& places) const {
  const Place &a = places[triangle[0]], &b = places[triangle[1]], &c = places[triangle[2]];
  if (a.face == b.face && a.face == c.face) return cross(b.uv - a.uv, c.uv - a.uv) / 2;
  const std::optional<ChartTriangle> image = chart_triangle(triangle, places);
  return image ? cross(image->corners[1] - image->corners[0], image->corners[2] - image->corners[0]) / 2 : -1;
}

Place Atlas::onto_side(const Place& place, bool crease) const {
  Place best = place;
  double least = 2;
  for (int side = 0; side < 4; ++side) {
    const Vec2 local = to_side_frame(side, place.uv);
    const Star& star = stars_[nodes_[place.face][side]];
    if ((crease ? creased_[place.face][side] : across_[place.face][side].face < 0) && local.y() < least) {
      least = local.y();
      best = {place.face, from_side_frame(side, {local.x(), 0})};
    } else if ((crease ? !star.creases.empty() : star.border) && local.norm() < least) {
      least = local.norm();
      const FaceSide& leaving = star.sectors[crease ? star.creases[0] : 0];
      best = {leaving.face, corner_uv(leaving.side)};
    }
  }
  return best;
}

Folds find_folds(const QuadLayout& layout, const Atlas& atlas) {
  Folds folds{std::vector<double>(layout.quads)};
  for (const Triangle& triangle : layout.mesh.triangles) {
    const double image = atlas.image_area(triangle, layout.places);
    if (image > 0) continue;
    folds.of_quad[layout.places[triangle[0]].face] -= image;
    folds.of_mesh += area_vector(layout.mesh, triangle).norm();
  }
  folds.of_mesh /= surface_area(layout.mesh);
  return folds;
}

std::vector<int> corner_quads_of_nodes(const WorkingMesh& working, const Atlas& atlas,
                                       const std::vector<Place>& places) {
  std::vector<int> corner_quads(atlas.stars().size());
  for (int v = 0; v < places.size(); ++v)
    if (working.corner_quads[v] > 0) corner_quads[atlas.nearest_node(places[v])] = working.corner_quads[v];
  return corner_quads;
}

}  // namespace nurbify
