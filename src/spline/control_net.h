// Control points as the rows of a matrix, so that one linear map serves curves and surfaces, rational or not.
#pragma once

#include "nurbify/nurbs.h"

namespace nurbify {

/// Row i holds all that basis function i of one direction multiplies: a curve's control point, or a surface's whole
/// row of them. A rational point is (weight * point, weight).
using ControlNet = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// `spline` is a curve, or a surface with `rows` control points along u.
template <class Spline>
ControlNet control_net(const Spline& spline, int rows) {
  constexpr int size = decltype(spline.points)::value_type::RowsAtCompileTime;
  const bool rational = !spline.weights.empty();
  ControlNet net(rows, spline.points.size() / rows * (size + rational));
  double* entry = net.data();
  for (std::size_t i = 0; i < spline.points.size(); ++i) {
    const double weight = rational ? spline.weights[i] : 1;
    for (const double coordinate : spline.points[i]) *entry++ = weight * coordinate;
    if (rational) *entry++ = weight;
  }
  return net;
}

/// The inverse of control_net(). The spline stays rational or not, and its knots are left to the caller.
template <class Spline>
void set_control_net(Spline& spline, const ControlNet& net) {
  constexpr int size = decltype(spline.points)::value_type::RowsAtCompileTime;
  const bool rational = !spline.weights.empty();
  spline.points.resize(net.size() / (size + rational));
  if (rational) spline.weights.resize(spline.points.size());
  const double* entry = net.data();
  for (std::size_t i = 0; i < spline.points.size(); ++i, entry += size + rational) {
    if (rational) spline.weights[i] = entry[size];
    for (int k = 0; k < size; ++k) spline.points[i][k] = rational ? entry[k] / entry[size] : entry[k];
  }
}

/// The surface with u and v exchanged.
inline Surface transposed(const Surface& surface) {
  Surface result{surface.v, surface.u};
  for (int j = 0; j < surface.v.count(); ++j) {
    for (int i = 0; i < surface.u.count(); ++i) {
      result.points.push_back(surface.point(i, j));
      if (!surface.weights.empty()) result.weights.push_back(surface.weights[i * surface.v.count() + j]);
    }
  }
  return result;
}

}  // namespace nurbify
