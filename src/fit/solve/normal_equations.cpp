// The tangent system is the tangent-distance minimisation of Wang, Pottmann and Liu (2006), damped.
#include "fit/solve/normal_equations.h"

#include "core/parallel.h"
#include "fit/solve/cell_sums.h"

namespace nurbify {
namespace {

using Block = NormalEquations::Block;
constexpr int point_entry = 6;

// Calls visit(a, b, c, d, block) with the coupling of the cell's control points (a, b) and (c, d), for each c >= a.
template <class Visit>
void for_each_coupling(const SurfaceEvaluator& face, const Cell& cell, const CellSums& sums, const CellFairing& fairing,
                       const Visit& visit) {
  const int degree_u = face.u().degree(), degree_v = face.v().degree();
  const Block diagonal = (Block() << 1, 0, 0, 1, 0, 1, 1, 0).finished();
  for (int a = 0, pair = 0; a <= degree_u; ++a) {
    for (int c = a; c <= degree_u; ++c) {
      const Vec3& in_u = face.u().product_integrals(cell.u, a, c);
      for (int b = 0; b <= degree_v; ++b) {
        for (int d = b; d <= degree_v; ++d, ++pair) {
          const Block block = Block::Map(sums.blocks[pair]) +
                              fairing.coupling(in_u, face.v().product_integrals(cell.v, b, d)) * diagonal;
          visit(a, b, c, d, block);
          if (d != b) visit(a, d, c, b, block);
        }
      }
    }
  }
}

}  // namespace

DenseEquations tangent_equations_of(const FaceBasis& basis, const Cell& cell, std::span<const int> members,
                                    const std::vector<Sample>& samples, const CellFairing& fairing, double sliding) {
  constexpr int entries[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
  const int columns = basis.face.v().degree() + 1, size = 3 * (basis.face.u().degree() + 1) * columns;
  CellSums sums;
  sum_cell(basis, cell, members, samples, sliding, sums);
  DenseEquations equations{Eigen::MatrixXd(size, size), Eigen::VectorXd(size)};
  for_each_coupling(basis.face, cell, sums, fairing, [&](int a, int b, int c, int d, const Block& block) {
    const int first = 3 * (a * columns + b), second = 3 * (c * columns + d);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        equations.matrix(first + i, second + j) = equations.matrix(second + i, first + j) = block[entries[i][j]];
  });
  for (int row = 0; row < size; ++row) equations.right_side[row] = sums.right_sides[row / 3][row % 3];
  return equations;
}

void NormalEquations::add_cell(const SurfaceEvaluator& face, const Cell& cell, const CellSums& sums,
                               const CellFairing& fairing) {
  const Net& net = nets_[cell.face];
  const int i = face.u()[cell.u].first_function, j = face.v()[cell.v].first_function;
  for_each_coupling(face, cell, sums, fairing, [&](int a, int b, int c, int d, const Block& block) {
    blocks_[net.block(i + a, j + b, c - a, d - b)] += block;
  });
  for (int a = 0; a <= net.degree_u; ++a) {
    for (int b = 0; b <= net.degree_v; ++b) {
      const double* sum = sums.right_sides[a * (net.degree_v + 1) + b];
      const int point = net.first_point + (i + a) * net.columns + j + b;
      tangent_right_side_.row(point) += Eigen::RowVector3d::Map(sum);
      point_right_side_.row(point) += Eigen::RowVector3d::Map(sum + 3);
    }
  }
}

void NormalEquations::accumulate(const std::vector<SurfaceEvaluator>& faces, const Cells& cells,
                                 const std::vector<Sample>& samples, const std::vector<CellFairing>& fairing,
                                 double sliding) {
  nets_.clear();
  int points = 0;
  std::size_t blocks = 0;
  // Rows of cells that lie degree + 1 apart share no control point, so each such set of rows is summed in parallel.
  std::array<std::vector<Cell>, max_order> rows;
  std::vector<FaceBasis> bases;
  for (int face = 0; face < faces.size(); ++face) {
    const Surface& surface = faces[face].surface();
    const Net net{surface.u.count(), surface.v.count(), surface.u.degree, surface.v.degree, points, blocks};
    nets_.push_back(net);
    bases.push_back({faces[face]});
    points += net.rows * net.columns;
    blocks = net.block(net.rows, 0, 0, -net.degree_v);
    for (int u = 0; u < faces[face].u().size(); ++u) rows[u % (net.degree_u + 1)].push_back({face, u, 0});
  }
  if (blocks > blocks_.capacity()) blocks_ = {};  // so that the old and the new are never held together
  blocks_.resize(blocks);
  parallel_for(
      blocks, [&](std::size_t i) { blocks_[i].setZero(); }, 1 << 14);
  point_right_side_.setZero(points, 3);
  tangent_right_side_.setZero(points, 3);
  for (const std::vector<Cell>& independent : rows) {
    const auto add_row = [&](std::size_t row) {
      for (Cell cell = independent[row]; cell.v < faces[cell.face].v().size(); ++cell.v) {
        const int index = cells.index(cell);
        CellSums sums;
        sum_cell(bases[cell.face], cell, cells.samples(index), samples, sliding, sums);
        add_cell(faces[cell.face], cell, sums, fairing[index]);
      }
    };
    parallel_for(independent.size(), add_row, 1);
  }
}

// Calls visit(point, other, block, mirrored); the same block also couples other to point if `mirrored`.
template <class Visit>
void NormalEquations::for_each_block(const Net& net, const Visit& visit) const {
  for (int i = 0; i < net.rows; ++i) {
    for (int j = 0; j < net.columns; ++j) {
      const int point = net.first_point + i * net.columns + j;
      for (int step_u = 0; step_u <= std::min(net.degree_u, net.rows - 1 - i); ++step_u) {
        const int first = step_u == 0 ? 0 : -std::min(net.degree_v, j),
                  last = std::min(net.degree_v, net.columns - 1 - j);
        const Block* blocks = &blocks_[net.block(i, j, step_u, 0)];
        for (int step_v = first; step_v <= last; ++step_v)
          visit(point, point + step_u * net.columns + step_v, blocks[step_v], step_u != 0 || step_v != 0);
      }
    }
  }
}

SparseMatrix NormalEquations::point_matrix() const {
  SparseMatrix lower(point_right_side_.rows(), point_right_side_.rows());
  lower.reserve(static_cast<Eigen::Index>(blocks_.size()));
  for (const Net& net : nets_) {
    for_each_block(net, [&](int point, int other, const Block& block, bool mirrored) {
      if (!mirrored) lower.startVec(point);
      lower.insertBack(other, point) = block[point_entry];
    });
  }
  lower.finalize();
  return lower.selfadjointView<Eigen::Lower>();
}

PointRows NormalEquations::tangent_product(const PointRows& points) const {
  PointRows product = PointRows::Zero(points.rows(), 3);
  const auto add = [&](const Block& m, int from, int to) {
    const double x = points(from, 0), y = points(from, 1), z = points(from, 2);
    product(to, 0) += m[0] * x + m[1] * y + m[2] * z;
    product(to, 1) += m[1] * x + m[3] * y + m[4] * z;
    product(to, 2) += m[2] * x + m[4] * y + m[5] * z;
  };
  const auto multiply_net = [&](std::size_t face) {
    for_each_block(nets_[face], [&](int point, int other, const Block& block, bool mirrored) {
      add(block, other, point);
      if (mirrored) add(block, point, other);
    });
  };
  parallel_for(nets_.size(), multiply_net, 4);
  return product;
}

}  // namespace nurbify
