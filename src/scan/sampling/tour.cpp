// The travelling salesman's tour reconstructs a curve even at a sharp corner, where nearest neighbours lie on the other
// side (Giesen 1999). It is sought by 2-opt and Or-opt moves, from farthest insertion and from the order given. An open
// path is a tour with one more stop, at no distance from any point.
#include "scan/sampling/tour.h"

#include <algorithm>
#include <numeric>

namespace nurbify {
namespace {

class Salesman {
 public:
  Salesman(std::span<const Vec3> points, bool closed)
      : count_(static_cast<int>(points.size()) + !closed), distances_(Eigen::MatrixXd::Zero(count_, count_)) {
    for (int a = 0; a < points.size(); ++a)
      for (int b = 0; b < a; ++b) distances_(a, b) = distances_(b, a) = (points[a] - points[b]).norm();
    least_gain_ = 1e-12 * distances_.maxCoeff();
  }

  std::vector<int> best_tour() const {
    std::vector<int> given(count_), inserted = farthest_insertion();
    std::iota(given.begin(), given.end(), 0);
    // A shuffled order is not worth the many moves that it would take.
    const bool is_ordered = length(given) < 2 * length(inserted);
    improve(inserted);
    if (is_ordered) improve(given);
    return length(given) <= length(inserted) ? given : inserted;
  }

 private:
  double length(const std::vector<int>& tour) const {
    double sum = distances_(tour.back(), tour[0]);
    for (int i = 1; i < count_; ++i) sum += distances_(tour[i - 1], tour[i]);
    return sum;
  }

  std::vector<int> farthest_insertion() const {
    std::vector<int> tour{0};
    Eigen::VectorXd apart = distances_.col(0);
    for (apart[0] = -1; tour.size() < count_;) {
      int next = 0;
      apart.maxCoeff(&next);
      apart = apart.cwiseMin(distances_.col(next));
      apart[next] = -1;
      std::pair<double, int> cheapest{HUGE_VAL, 0};
      for (int i = 0; i < tour.size(); ++i) {
        const int a = tour[i], b = tour[(i + 1) % tour.size()];
        cheapest = std::min(cheapest, {distances_(a, next) + distances_(b, next) - distances_(a, b), i});
      }
      tour.insert(tour.begin() + cheapest.second + 1, next);
    }
    return tour;
  }

  // The move at the tour's first edge: it is crossed with another, or the stops after it go into another.
  bool improve_start(std::vector<int>& tour) const {
    const auto gap = [&](int i, int j) { return distances_(tour[j == count_ ? 0 : j], tour[i]); };
    for (int j = 2; j < count_; ++j) {
      if (gap(0, j) + gap(1, j + 1) < gap(0, 1) + gap(j, j + 1) - least_gain_) {
        std::reverse(tour.begin() + 1, tour.begin() + j + 1);
        return true;
      }
      for (int last = 1; last <= 3 && last < j; ++last) {
        const double saved = gap(0, 1) + gap(last, last + 1) - gap(0, last + 1) + gap(j, j + 1);
        const double forward = gap(1, j) + gap(last, j + 1), backward = gap(last, j) + gap(1, j + 1);
        if (std::min(forward, backward) >= saved - least_gain_) continue;
        if (backward < forward) std::reverse(tour.begin() + 1, tour.begin() + last + 1);
        std::rotate(tour.begin() + 1, tour.begin() + last + 1, tour.begin() + j + 1);
        return true;
      }
    }
    return false;
  }

  void improve(std::vector<int>& tour) const {
    for (int quiet = 0; quiet < count_; std::rotate(tour.begin(), tour.begin() + 1, tour.end()))
      quiet = improve_start(tour) ? 0 : quiet + 1;
  }

  int count_;
  Eigen::MatrixXd distances_;
  double least_gain_ = 0;
};

}  // namespace

std::vector<int> shortest_tour(std::span<const Vec3> points, bool closed) {
  std::vector<int> tour = Salesman(points, closed).best_tour();
  std::rotate(tour.begin(), std::ranges::find(tour, closed ? 0 : std::ssize(points)), tour.end());
  if (!closed) tour.erase(tour.begin());
  return tour;
}

}  // namespace nurbify
