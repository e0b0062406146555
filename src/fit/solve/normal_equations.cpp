// The tangent system is the tangent-distance minimisation of Wang, Pottmann and Liu (2006), damped.
#include "fit/solve/normal_equations.h"

#include "core/parallel.h"
#include "core/vector_code.h"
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
        with_vector_code([&] { add_cell(faces[cell.face], cell, sums, fairing[index]); });
      }
    };
    parallel_for(independent.size(), add_row, 1);
  }
}

SparseMatrix NormalEquations::point_matrix() const {
  SparseMatrix lower(point_right_side_.rows(), point_right_side_.rows());
  lower.reserve(static_cast<Eigen::Index>(blocks_.size()));
  for (const Net& net : nets_) {
    for (int i = 0; i < net.rows; ++i) {
      for (int j = 0; j < net.columns; ++j) {
        const int point = net.first_point + i * net.columns + j, last = std::min(net.degree_v, net.columns - 1 - j);
        lower.startVec(point);
        for (int step_u = 0; step_u <= std::min(net.degree_u, net.rows - 1 - i); ++step_u)
          for (int step_v = step_u == 0 ? 0 : -std::min(net.degree_v, j); step_v <= last; ++step_v)
            lower.insertBack(point + step_u * net.columns + step_v, point) =
                blocks_[net.block(i, j, step_u, step_v)][point_entry];
      }
    }
  }
  lower.finalize();
  return lower.selfadjointView<Eigen::Lower>();
}

// A block's rows are (0, 1, 2), (1, 3, 4) and (2, 4, 5).
Vec3 NormalEquations::tangent_row(const Net& net, int i, int j, const PointRows& points) const {
  double x = 0, y = 0, z = 0;
  const auto add = [&](const Block& block, int other_i, int other_j) {
    const double *m = block.data(), *p = points.row(net.first_point + other_i * net.columns + other_j).data();
    x += m[0] * p[0] + m[1] * p[1] + m[2] * p[2];
    y += m[1] * p[0] + m[3] * p[1] + m[4] * p[2];
    z += m[2] * p[0] + m[4] * p[1] + m[5] * p[2];
  };
  const int first = std::max(j - net.degree_v, 0), last = std::min(j + net.degree_v, net.columns - 1);
  for (int other_i = std::max(i - net.degree_u, 0); other_i < i; ++other_i)
    for (int other_j = first; other_j <= last; ++other_j)
      add(blocks_[net.block(other_i, other_j, i - other_i, j - other_j)], other_i, other_j);
  for (int other_i = i; other_i <= std::min(i + net.degree_u, net.rows - 1); ++other_i)
    for (int other_j = first; other_j <= last; ++other_j)
      add(blocks_[net.block(i, j, other_i - i, other_j - j)], other_i, other_j);
  return {x, y, z};
}

PointRows NormalEquations::tangent_product(const PointRows& points) const {
  PointRows product(points.rows(), 3);
  parallel_blocks(points.rows(), 128, [&](int begin, int end) {
    with_vector_code([&] {
      auto net = std::ranges::upper_bound(nets_, begin, {}, &Net::first_point) - 1;
      for (int point = begin; point < end; ++point) {
        if (point == net->first_point + net->rows * net->columns) ++net;
        const int own = point - net->first_point;
        product.row(point) = tangent_row(*net, own / net->columns, own % net->columns, points);
      }
    });
  });
  return product;
}

}  // namespace nurbify
