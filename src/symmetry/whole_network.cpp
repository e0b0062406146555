#include "symmetry/whole_network.h"

#include "symmetry/mesh_halves.h"

namespace nurbify {
namespace {

struct SideVotes {
  double in_plane = 0;         // the length of the mesh's border along it that is, less the length that is not
  Vec3 normal = Vec3::Zero();  // of the mesh there
};

std::vector<std::array<SideVotes, 4>> votes_on_sides(const QuadLayout& half, const MirrorPlane& plane) {
  const HalfEdgeMesh& mesh = half.mesh;
  const Adjacency across = adjacency_of(half.quads, half.seams);
  std::vector<std::array<SideVotes, 4>> votes(half.quads);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const Place &from = half.places[tail(mesh, h)], &to = half.places[head(mesh, h)];
    if (mesh.twins[h] != on_border || from.face != to.face) continue;
    const bool in_plane = lies_in(plane, mesh.points[tail(mesh, h)]) && lies_in(plane, mesh.points[head(mesh, h)]);
    for (int side = 0; side < 4; ++side) {
      if (across[from.face][side].face >= 0 || to_side_frame(side, (from.uv + to.uv) / 2).y() > 1e-6) continue;
      votes[from.face][side].in_plane += (in_plane ? 1 : -1) * edge_length(mesh, h);
      votes[from.face][side].normal += edge_length(mesh, h) * area_vector(mesh, mesh.triangles[h / 3]).normalized();
    }
  }
  return votes;
}

}  // namespace

std::vector<Seam> whole_seams(const QuadLayout& half, const FaceMirror& mirror, double crease_angle) {
  std::vector<Seam> seams = half.seams;
  for (const auto& [a, b, crease] : half.seams) seams.push_back({mirror.image_of(a), mirror.image_of(b), crease});
  const std::vector<std::array<SideVotes, 4>> votes = votes_on_sides(half, mirror.plane);
  for (int face = 0; face < half.quads; ++face) {
    for (int side = 0; side < 4; ++side) {
      const auto& [in_plane, normal] = votes[face][side];
      const double bend = std::abs(pi - 2 * angle_between(normal, mirror.plane.normal));
      if (in_plane > 0) seams.push_back({{face, side}, mirror.image_of(FaceSide{face, side}), bend >= crease_angle});
    }
  }
  return seams;
}

bool match_images(const FaceMirror& mirror, std::vector<Node>& nodes) {
  std::vector<std::array<Sector*, 4>> sector_at(mirror.faces);
  for (Node& node : nodes)
    for (Sector& sector : node.sectors)
      for (const auto& [face, side] : sector.corners) sector_at[face][side] = &sector;
  for (Node& node : nodes) {
    for (Sector& sector : node.sectors) {
      if (sector.corners.size() < 3 && sector.angle == 2 * pi) return false;
      const auto [face, side] = mirror.image_of(sector.corners[0]);  // that side ends at the corner's image
      Sector& image = *sector_at[face][(side + 1) % 4];
      sector.angle = image.angle = std::min(sector.angle, image.angle);
    }
  }
  return true;
}

void add_images(const FaceMirror& mirror, std::vector<Rectangle>& rectangles) {
  for (const Rectangle& rectangle : std::vector(rectangles)) {
    Rectangle& image = rectangles.emplace_back(Rectangle{rectangle.size});
    for (int i = rectangle.size[0] - 1; i >= 0; --i)
      for (int j = 0; j < rectangle.size[1]; ++j) image.patches.push_back(mirror.image_of(rectangle.patch(i, j)));
  }
}

}  // namespace nurbify
