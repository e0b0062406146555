#include "core/sparse.h"

#include <cholmod.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <Eigen/SparseLU>
#include <algorithm>
#include <future>
#include <mutex>
#include <new>
#include <vector>

#include "core/parallel.h"
#include "core/progress.h"
#include "core/substitution.h"
#include "nurbify/types.h"

extern "C" {
int openblas_get_num_threads();
void openblas_set_num_threads(int);
int omp_get_max_active_levels();
void omp_set_max_active_levels(int);
void dpotrf_(const char* triangle, const int* size, double* matrix, const int* stride, int* status);
}

namespace nurbify {
namespace {

// OpenBLAS maps another work space for each call that runs beside one, and tries for ever where there is no room. So
// under a limit on memory the solvers take turns.
std::unique_lock<std::mutex> turn_at_blas() {
  static const bool is_limited = std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
  static std::mutex turns;
  return is_limited ? std::unique_lock(turns) : std::unique_lock<std::mutex>();
}

// Threads inside BLAS would make the rounding depend on their number, and CHOLMOD's own OpenMP loops start four
// threads whatever the machine has. Both are off while a solver runs, and the host program's settings come back after.
class SerialBlas {
 public:
  SerialBlas() : openmp_levels_(omp_get_max_active_levels()) {
    omp_set_max_active_levels(0);
    const std::lock_guard lock(mutex_);
    if (users_++ == 0) {
      host_threads_ = openblas_get_num_threads();
      if (host_threads_ > 1) openblas_set_num_threads(1);  // setting the count revives threads that were ended
    }
  }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas() {
    omp_set_max_active_levels(openmp_levels_);
    const std::lock_guard lock(mutex_);
    if (--users_ == 0 && host_threads_ > 1) openblas_set_num_threads(host_threads_);
  }

 private:
  std::unique_lock<std::mutex> turn_ = turn_at_blas();
  int openmp_levels_;
  static inline std::mutex mutex_;
  static inline int users_ = 0, host_threads_ = 1;
};

// OpenBLAS maps its work space at its first use, and keeps it. Where there is no room for that it would try for ever.
void reserve_blas_memory() {
  [[maybe_unused]] static const bool reserved = [] {
    constexpr std::size_t work_space = 130 << 20;
    void* trial = ::mmap(nullptr, work_space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED) throw std::bad_alloc();
    ::munmap(trial, work_space);
    int size = 1, status = 0;
    double one = 1;
    dpotrf_("L", &size, &one, &size, &status);
    return true;
  }();
}

cholmod_sparse lower_triangle_view(const SparseMatrix& matrix) {
  cholmod_sparse view{};
  view.nrow = view.ncol = matrix.rows();
  view.nzmax = matrix.nonZeros();
  view.p = const_cast<int*>(matrix.outerIndexPtr());
  view.i = const_cast<int*>(matrix.innerIndexPtr());
  view.nz = const_cast<int*>(matrix.innerNonZeroPtr());
  view.x = const_cast<double*>(matrix.valuePtr());
  view.stype = -1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = 1;
  view.packed = matrix.isCompressed();
  return view;
}

std::vector<int> pattern_of(const SparseMatrix& matrix) {
  std::vector<int> pattern;
  pattern.reserve(matrix.nonZeros() + matrix.cols());
  for (int column = 0; column < matrix.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) pattern.push_back(entry.index());
    pattern.push_back(-1);
  }
  return pattern;
}

// A sparse column that is being summed.
struct ColumnSum {
  std::vector<double> values;
  std::vector<char> used;
  std::vector<int> rows;

  explicit ColumnSum(Eigen::Index size) : values(size), used(size) {}

  void add(int row, double value) {
    if (!used[row]) {
      used[row] = true;
      values[row] = 0;
      rows.push_back(row);
    }
    values[row] += value;
  }
  void clear() {
    for (const int row : rows) used[row] = false;
    rows.clear();
  }
};

}  // namespace

SparseMatrix from_triplets(Eigen::Index rows, Eigen::Index columns, const std::vector<Triplet>& entries) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

struct Cholesky::Factor {
  cholmod_common common{};
  cholmod_factor* lower = nullptr;
  std::vector<int> pattern;

  Factor() {
    cholmod_start(&common);
    common.print = 0;
    common.final_ll = 1;  // an LDL' factor would accept an indefinite matrix
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_AMD;
  }
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;
  ~Factor() {
    cholmod_free_factor(&lower, &common);
    cholmod_finish(&common);
  }

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) throw std::bad_alloc();
    if (common.status < CHOLMOD_OK || common.status == CHOLMOD_NOT_POSDEF)
      throw ModelError("a linear system has no unique solution");
  }

  Eigen::MatrixXd solve_many(const Eigen::MatrixXd& right_sides) {
    const SerialBlas serial;
    cholmod_dense view{};
    view.nrow = view.d = right_sides.rows();
    view.ncol = right_sides.cols();
    view.nzmax = right_sides.size();
    view.x = const_cast<double*>(right_sides.data());
    view.xtype = CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    Eigen::MatrixXd solution(right_sides.rows(), right_sides.cols());
    cholmod_dense* result = cholmod_solve(CHOLMOD_A, lower, &view, &common);
    check();
    std::copy_n(static_cast<const double*>(result->x), solution.size(), solution.data());
    cholmod_free_dense(&result, &common);
    return solution;
  }
};

Cholesky::Cholesky() : factor_(std::make_unique<Factor>()) {}
Cholesky::Cholesky(const SparseMatrix& matrix) : Cholesky() { factor(matrix); }
Cholesky::Cholesky(Cholesky&&) noexcept = default;
Cholesky& Cholesky::operator=(Cholesky&&) noexcept = default;
Cholesky::~Cholesky() = default;

void Cholesky::factor(const SparseMatrix& matrix) {
  if (!try_factor(matrix)) throw ModelError("a linear system has no unique solution");
}

double Cholesky::operations() const { return std::max(0.0, factor_->common.fl); }

bool Cholesky::try_factor(const SparseMatrix& matrix) {
  if (matrix.rows() == 0) return true;
  const SerialBlas serial;
  cholmod_sparse view = lower_triangle_view(matrix);
  if (std::vector<int> pattern = pattern_of(matrix); pattern != factor_->pattern) {
    cholmod_free_factor(&factor_->lower, &factor_->common);
    factor_->pattern.clear();
    factor_->lower = cholmod_analyze(&view, &factor_->common);
    factor_->check();
    factor_->pattern = std::move(pattern);
  }
  if (factor_->lower->is_super) reserve_blas_memory();
  cholmod_factorize(&view, factor_->lower, &factor_->common);
  if (factor_->common.status == CHOLMOD_NOT_POSDEF) return false;
  factor_->check();
  return true;
}

Eigen::MatrixXd Cholesky::solve(const Eigen::MatrixXd& right_sides) const {
  if (right_sides.size() == 0) return right_sides;
  pulse();
  const bool are_few = factor_->lower->is_super && right_sides.cols() <= 3;
  Eigen::MatrixXd solution =
      are_few ? solve_by_substitution(*factor_->lower, right_sides) : factor_->solve_many(right_sides);
  if (!solution.allFinite()) throw ModelError("a linear system has no finite solution");
  return solution;
}

SparseMatrix project(const SparseMatrix& matrix, const SparseMatrix& basis) {
  const SparseMatrix transposed = basis.transpose();
  std::vector<std::vector<std::pair<int, double>>> columns(basis.cols());
  parallel_blocks(columns.size(), std::clamp<std::size_t>(columns.size() / 8, 64, 1024),
                  [&](std::size_t begin, std::size_t end) {
                    ColumnSum image(basis.rows()), result(basis.cols());
                    for (int column = static_cast<int>(begin); column < end; ++column) {
                      for (SparseMatrix::InnerIterator term(basis, column); term; ++term)
                        for (SparseMatrix::InnerIterator entry(matrix, term.index()); entry; ++entry)
                          image.add(entry.index(), entry.value() * term.value());
                      for (const int row : image.rows)
                        for (SparseMatrix::InnerIterator term(transposed, row); term; ++term)
                          if (term.index() >= column) result.add(term.index(), term.value() * image.values[row]);
                      std::sort(result.rows.begin(), result.rows.end());
                      columns[column].reserve(result.rows.size());
                      for (const int row : result.rows) columns[column].emplace_back(row, result.values[row]);
                      image.clear();
                      result.clear();
                    }
                  });
  SparseMatrix lower(basis.cols(), basis.cols());
  for (int column = 0; column < columns.size(); ++column) {
    lower.startVec(column);
    for (const auto& [row, value] : columns[column]) lower.insertBack(row, column) = value;
  }
  lower.finalize();
  return lower;
}

Eigen::MatrixXd solve_unsymmetric(const SparseMatrix& matrix, const Eigen::MatrixXd& right_sides) {
  if (right_sides.size() == 0) return right_sides;
  // Nothing can report from inside the factorization, and on a tangled graph it takes seconds.
  Eigen::SparseLU<SparseMatrix> factor;
  const std::launch where =
      matrix.nonZeros() > 20000 ? std::launch::async | std::launch::deferred : std::launch::deferred;
  std::future<void> done = std::async(where, [&] { factor.compute(matrix); });
  while (done.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout) pulse();
  done.get();
  if (factor.info() != Eigen::Success) throw ModelError("a linear system has no unique solution");
  return factor.solve(right_sides);
}

}  // namespace nurbify
