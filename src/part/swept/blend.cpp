// The ball touches the exact face at the contact, so each point of the region gives a radius: that of the circle which
// leaves the contact tangentially and passes through the point. On the blend, those agree.
#include "part/swept/blend.h"

#include "core/polyline.h"
#include "core/statistics.h"
#include "mesh/topology.h"
#include "scan/neighbours.h"
#include "spline/interpolate.h"

namespace nurbify {
namespace {

constexpr double largest_blend_radius = 0.05;  // of the diagonal
constexpr double least_blend_length = 12;      // in radii: a shorter one is a corner
constexpr double least_blend_turn = radians(25), widest_contact_bend = radians(25);

// With the region on its left.
struct ContactLine {
  std::vector<Vec3> points, normals;
  std::vector<int> triangles;  ///< of the region, along it
  double length = 0;
};

ContactLine longest_contact(const LabelledMesh& labelled, const FaceMesh& face) {
  const HalfEdgeMesh& mesh = face.mesh;
  ContactLine best;
  for (const std::vector<int>& loop : border_loops(mesh)) {
    const auto count = static_cast<int>(loop.size());
    const auto edge_at = [&](int i) { return mesh.find_half_edge(loop[i % count], loop[(i + 1) % count]); };
    // Of the exact face beyond the edge, if it runs on smoothly.
    const auto normal_at = [&](int h) -> std::optional<Vec3> {
      const int whole = face.whole_half_edge(h), twin = labelled.mesh.twins[whole];
      if (twin < 0 || labelled.sharp[whole]) return std::nullopt;
      const Region& other = labelled.region_at(twin);
      if (other.free_form) return std::nullopt;
      return offset_from(other.surface, mesh.points[tail(mesh, h)]).normal;
    };
    int first = 0;
    while (first < count && normal_at(edge_at(first))) ++first;
    ContactLine run;
    for (int i = first; i <= first + count; ++i) {
      const int h = edge_at(i);
      const std::optional<Vec3> normal = normal_at(h);
      if (!normal && run.points.empty()) continue;
      run.points.push_back(mesh.points[tail(mesh, h)]);
      run.normals.push_back(normal ? *normal : Vec3(run.normals.back()));
      if (normal && i < first + count) {
        if (angle_between(*normal, area_vector(mesh, mesh.triangles[h / 3])) < widest_contact_bend)
          run.triangles.push_back(h / 3);
        run.length += edge_length(mesh, h);
        continue;
      }
      if (run.length > best.length && 2 * run.triangles.size() > run.points.size()) best = run;
      run = {};
    }
  }
  return best;
}

// A point in the frame of its foot on the contact.
struct BlendSection {
  double along, across, height;
};

// Beyond its ends the contact runs straight on.
std::vector<BlendSection> sections_of(const std::vector<Vec3>& points, const ContactLine& contact) {
  constexpr int most_steps = 4000;
  const Curve3 curve = interpolate(shares_along(contact.points), contact.points);
  std::vector<Vec3> feet;
  for (int i = 0; i <= most_steps; ++i) feet.push_back(evaluate(curve, 1.0 * i / most_steps));
  const PointIndex index(feet), corners(contact.points);
  std::vector<BlendSection> sections;
  for (const Vec3& point : points) {
    const int i = index.nearest(point).index;
    const Vec3 tangent = (feet[std::min(i + 1, most_steps)] - feet[std::max(i - 1, 0)]).normalized(),
               arm = point - feet[i];
    const Vec3 inward = contact.normals[corners.nearest(feet[i]).index].cross(tangent).normalized();
    sections.push_back(
        {contact.length * i / most_steps + arm.dot(tangent), arm.dot(inward), arm.dot(tangent.cross(inward))});
  }
  return sections;
}

// The triangles that hang together with the contact, and whose vertices all pass the test.
template <class Passes>
std::vector<char> spread_from(const ContactLine& contact, const HalfEdgeMesh& mesh, const Passes& passes) {
  std::vector<char> reached(mesh.triangles.size());
  std::vector<int> queue = contact.triangles;
  while (!queue.empty()) {
    const int t = queue.back();
    queue.pop_back();
    if (!std::ranges::all_of(mesh.triangles[t], passes) || std::exchange(reached[t], true)) continue;
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (mesh.twins[h] >= 0) queue.push_back(mesh.twins[h] / 3);
  }
  return reached;
}

}  // namespace

std::optional<Blend> find_blend(const LabelledMesh& labelled, const FaceMesh& face) {
  const HalfEdgeMesh& mesh = face.mesh;
  if (labelled.blur > 0) return std::nullopt;
  const ContactLine contact = longest_contact(labelled, face);
  if (contact.points.size() < 5) return std::nullopt;
  const std::vector<BlendSection> sections = sections_of(mesh.points, contact);
  const auto turn_to = [&](int vertex) {
    return 2 * std::atan2(std::abs(sections[vertex].height), sections[vertex].across);
  };

  const double doubt = labelled.tolerance / 10 + 3 * labelled.noise;
  const std::vector<char> near = spread_from(contact, mesh, [&](int vertex) {
    return turn_to(vertex) < 2 * least_blend_turn || std::abs(sections[vertex].height) < doubt;
  });
  std::vector<double> curvatures;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const auto [along, across, height] = sections[tail(mesh, h)];
        near[h / 3] && std::abs(height) > doubt && turn_to(tail(mesh, h)) > least_blend_turn / 2)
      curvatures.push_back(2 * height / (square(across) + square(height)));
  const double radius = 1 / median(curvatures), size = std::abs(radius);
  if (!(size < largest_blend_radius) || contact.length < least_blend_length * size) return std::nullopt;

  const auto angle_of = [&](int vertex) {
    return std::atan2(sections[vertex].across, size * (1 - sections[vertex].height / radius));
  };
  Blend blend{spread_from(contact, mesh, [&](int vertex) {
    const auto [along, across, height] = sections[vertex];
    return std::abs(std::hypot(across, height - radius) - size) < doubt + size / 50 && along > -size &&
           along < contact.length + size;
  })};
  for (int t = 0; t < mesh.triangles.size(); ++t)
    blend.share += blend.holds[t] * area_vector(mesh, mesh.triangles[t]).norm();
  blend.width = blend.share / contact.length;
  blend.share /= surface_area(mesh);
  if (blend.width < least_blend_turn * size) return std::nullopt;
  for (int vertex = 0; vertex < mesh.points.size() && contact.points.front() != contact.points.back(); ++vertex)
    blend.places.emplace_back(sections[vertex].along, size * angle_of(vertex));
  return blend;
}

}  // namespace nurbify
