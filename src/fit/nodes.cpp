#include "fit/nodes.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "core/geometry.h"

namespace nurbify {
namespace {

constexpr double straight_enough = radians(32);

// The angle of each corner of each face, on a quadratic fitted to the samples near it.
class CornerAngles {
 public:
  CornerAngles(int faces, const std::vector<Sample>& samples) : samples_(samples), members_(faces) {
    for (int i = 0; i < samples.size(); ++i) members_[samples[i].home.face].push_back(i);
  }

  double operator()(const Corner& corner) const {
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
    const Eigen::Matrix<double, 6, 3> quadratic = gram.llt().solve(moments);
    return angle_between(quadratic.row(1), quadratic.row(2));
  }

 private:
  const std::vector<Sample>& samples_;
  std::vector<std::vector<int>> members_;
};

// Only the angle's side of pi shapes the surface, so it is kept away from values that are badly conditioned.
double corner_angle(const Sector& sector, const CornerAngles& angle_of) {
  if (sector.corners.size() == 1) return pi / 2;
  double measured = 0;
  for (const Corner& corner : sector.corners) measured += angle_of(corner);
  return measured < pi - straight_enough ? 2 * pi / 3 : measured > pi + straight_enough ? 3 * pi / 2 : pi;
}

void set_angles(Node& node, const CornerAngles& angle_of) {
  const std::size_t count = node.sectors.size();
  int straight = 0;
  for (Sector& sector : node.sectors) {
    if (!node.on_border && count == 1) {
      sector.angle = 2 * pi;
    } else if (!node.on_border && count == 2) {
      // Measured angles would give both sides the plane of the two edges, and so flatten the crease.
      const bool has_lone_face = node.sectors[0].corners.size() == 1 || node.sectors[1].corners.size() == 1;
      sector.angle = !has_lone_face ? pi : sector.corners.size() == 1 ? pi / 2 : 3 * pi / 2;
    } else {
      sector.angle = corner_angle(sector, angle_of);
      // Two straight sectors side by side would lay three edges on one line.
      if (sector.angle == pi && straight++ > 0) sector.angle = 2 * pi / 3;
    }
  }
}

}  // namespace

std::vector<Node> find_nodes(int faces, const std::vector<Seam>& seams, const std::vector<Sample>& samples) {
  enum Edge { border, crease, smooth };
  const Adjacency across = adjacency_of(faces, seams);
  std::vector<std::array<Edge, 4>> edges(faces, {border, border, border, border});
  for (const Seam& seam : seams)
    edges[seam.a.face][seam.a.side] = edges[seam.b.face][seam.b.side] = seam.crease ? crease : smooth;

  const CornerAngles angle_of(faces, samples);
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
        set_angles(node, angle_of);
      }
    }
  }
  return nodes;
}

}  // namespace nurbify
