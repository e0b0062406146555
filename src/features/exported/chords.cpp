#include "features/exported/chords.h"

namespace nurbify {

Chord chord_of(const Facets& facets, int index, const ExactSurface& surface) {
  constexpr std::size_t most_corners = 12;
  const Facet& facet = facets[index];
  struct Corner {
    Vec3 point, normal, outward;
  };
  std::array<Corner, most_corners> corners;
  const std::size_t count = std::min(most_corners, facet.vertices.size());
  Chord chord;
  std::size_t found = 0;
  double agreement = 1;
  Box2 profile;
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3& point = facets.mesh.points[facet.vertices[i * facet.vertices.size() / count]];
    const Vec3 normal = offset_from(surface, point).normal, outward = off_axis(surface, point);
    profile.extend(Vec2(outward.norm(), (point - surface.origin).dot(surface.axis)));
    const bool is_ruled = !is_angle(surface, 1);
    if (is_ruled && outward.norm() < 0.01 * std::abs(surface.radius)) continue;  // an apex has no normal
    corners[found] = {point, normal, is_ruled ? outward.normalized() : normal};
    for (const Corner& other : std::span(corners).first(found)) {
      agreement = std::min(agreement, other.outward.dot(corners[found].outward));
      chord.bow = std::max(chord.bow, std::abs((other.normal - normal).dot(other.point - point)) / 8);
    }
    ++found;
  }
  chord.turn = std::acos(std::max(agreement, -1.0));
  // A facet with all its corners on one rim is the flat that ends the surface there.
  if (surface.type == SurfaceType::torus && profile.diagonal().norm() < 2e-3 * std::sqrt(facet.area)) chord.turn = pi;
  for (std::size_t i = 0; i < std::min(most_corners, facet.triangles.size()); ++i) {
    const Offset middle = offset_from(surface, centre_of(facets.mesh, facet.triangles[i]));
    chord.sag = std::max(chord.sag, std::abs(middle.distance));
    if (i == 0) chord.slant = std::acos(std::clamp(middle.normal.dot(facet.normal), -1.0, 1.0));
  }
  return chord;
}

bool is_clipped_chord(const Facets& facets, int facet, const ExactSurface& surface, double depth, double noise) {
  return std::ranges::all_of(facets[facet].vertices, [&](int vertex) {
    const double height = (surface.hollow ? -1 : 1) * offset_from(surface, facets.mesh.points[vertex]).distance;
    return height > -depth - noise && height < (surface.type == SurfaceType::torus ? depth : 0) + noise;
  });
}

}  // namespace nurbify
