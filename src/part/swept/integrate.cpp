#include "part/swept/integrate.h"

#include "core/sparse.h"

namespace nurbify {

std::vector<double> integrate_steps(const HalfEdgeMesh& mesh, const std::function<double(int half_edge)>& step) {
  const auto count = std::ssize(mesh.points);
  std::vector<Triplet> entries{{0, 0, 1}};  // holds the first value at 0
  Eigen::MatrixXd pulls = Eigen::MatrixXd::Zero(count, 1);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int from = tail(mesh, h), to = head(mesh, h);
    const double rise = step(h);
    entries.insert(entries.end(), {{from, from, 1}, {to, to, 1}, {std::max(from, to), std::min(from, to), -1}});
    pulls(to, 0) += rise;
    pulls(from, 0) -= rise;
  }
  const Eigen::MatrixXd values = Cholesky(from_triplets(count, count, entries)).solve(pulls);
  return {values.data(), values.data() + count};
}

}  // namespace nurbify
