#include "fit/nodes.h"

#include <algorithm>

#include "core/dense.h"
#include "core/geometry.h"

namespace nurbify {
namespace {

constexpr double straight_enough = radians(32), sharpest_flattened_crease = radians(60);

// The tangents of the two edges at each corner of each face, on a quadratic fitted to the samples near it.
class CornerTangents {
 public:
  CornerTangents(int faces, const std::vector<Sample>& samples) : samples_(samples), members_(faces) {
    for (int i = 0; i < samples.size(); ++i) members_[samples[i].home.face].push_back(i);
  }

  std::array<Vec3, 2> operator()(const Corner& corner) const {
    using Terms = Eigen::Matrix<double, 6, 1>;
    Eigen::Matrix<double, 6, 6> gram = 1e-9 * decltype(gram)::Identity();
    Eigen::Matrix<double, 6, 3> moments = decltype(moments)::Zero();
    for (const int member : members_[corner.face]) {
      const Vec2 ts = to_side_frame(corner.side, samples_[member].home.uv);
      const Terms terms(1, ts.x(), ts.y(), ts.x() * ts.x(), ts.x() * ts.y(), ts.y() * ts.y());
      const double weight = std::exp(-ts.squaredNorm() / square(0.3));
      gram.noalias() += weight * terms * terms.transpose();
      moments.noalias() += weight * terms * samples_[member].point.transpose();
    }
    const Eigen::Matrix<double, 6, 3> quadratic = solve_positive(gram, moments);
    return {quadratic.row(1), quadratic.row(2)};
  }

 private:
  const std::vector<Sample>& samples_;
  std::vector<std::vector<int>> members_;
};

struct MeasuredSector {
  double angle = 0;
  Vec3 normal = Vec3::Zero();
};

MeasuredSector measure_sector(const Sector& sector, const CornerTangents& tangents_of) {
  MeasuredSector measured;
  for (const Corner& corner : sector.corners) {
    const auto [first, second] = tangents_of(corner);
    measured.angle += angle_between(first, second);
    measured.normal += first.cross(second).normalized();
  }
  return measured;
}

// The one sector, or -1, whose edges are taken for one smooth curve; two would lay three edges on one line. Of three
// sectors, the other two then share a tangent plane, so the crease between them must be the shallow one.
int straight_sector(const Node& node, const std::vector<MeasuredSector>& measured) {
  const int count = static_cast<int>(measured.size());
  int best = -1;
  double least_strain = sharpest_flattened_crease;
  for (int k = 0; k < count; ++k) {
    double strain = std::abs(measured[k].angle - pi);
    if (node.sectors[k].corners.size() == 1 || strain > straight_enough) continue;
    if (count == 3 && !node.on_border)
      strain = angle_between(measured[(k + 1) % 3].normal, measured[(k + 2) % 3].normal);
    if (strain < least_strain) best = k, least_strain = strain;
  }
  return best;
}

void set_angles(Node& node, const CornerTangents& tangents_of) {
  std::vector<Sector>& sectors = node.sectors;
  if (!node.on_border && sectors.size() == 1) {
    sectors[0].angle = 2 * pi;
  } else if (!node.on_border && sectors.size() == 2) {
    // Measured angles would give both sides the plane of the two edges, and so flatten the crease.
    const bool has_lone_face = sectors[0].corners.size() == 1 || sectors[1].corners.size() == 1;
    for (Sector& sector : sectors)
      sector.angle = !has_lone_face ? pi : sector.corners.size() == 1 ? pi / 2 : 3 * pi / 2;
  } else {
    std::vector<MeasuredSector> measured;
    measured.reserve(sectors.size());
    for (const Sector& sector : sectors) measured.push_back(measure_sector(sector, tangents_of));
    // Only an angle's side of pi shapes the surface, so it is kept away from values that are badly conditioned.
    for (std::size_t k = 0; k < sectors.size(); ++k)
      sectors[k].angle = sectors[k].corners.size() == 1 ? pi / 2 : measured[k].angle < pi ? 2 * pi / 3 : 3 * pi / 2;
    if (const int straight = straight_sector(node, measured); straight >= 0) sectors[straight].angle = pi;
  }
}

}  // namespace

std::vector<Node> find_nodes(int faces, const std::vector<Seam>& seams, const std::vector<Sample>& samples) {
  enum Edge { border, crease, smooth };
  const Adjacency across = adjacency_of(faces, seams);
  std::vector<std::array<Edge, 4>> edges(faces, {border, border, border, border});
  for (const Seam& seam : seams)
    edges[seam.a.face][seam.a.side] = edges[seam.b.face][seam.b.side] = seam.crease ? crease : smooth;

  const CornerTangents tangents_of(faces, samples);
  std::vector<Node> nodes;
  std::vector<std::array<bool, 4>> seen(faces);
  for (const Edge first_edge : {border, crease, smooth}) {
    for (int face = 0; face < faces; ++face) {
      for (int side = 0; side < 4; ++side) {
        if (seen[face][side] || edges[face][side] != first_edge) continue;
        Node& node = nodes.emplace_back(Node{{}, first_edge == border});
        for (Corner corner{face, side}; corner.face >= 0 && !seen[corner.face][corner.side];) {
          seen[corner.face][corner.side] = true;
          if (node.sectors.empty() || edges[corner.face][corner.side] == crease) node.sectors.emplace_back();
          node.sectors.back().corners.push_back(corner);
          corner = across[corner.face][(corner.side + 3) % 4];
        }
        set_angles(node, tangents_of);
      }
    }
  }
  return nodes;
}

}  // namespace nurbify
