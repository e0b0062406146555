#include "spline/second_derivatives.h"

namespace nurbify {

std::array<Vec3, max_order> basis_jets(const SpanTable& table, int span, double t) {
  const double s = table.local(span, t), scale = table[span].inverse_length;
  const double* coefficients = table.coefficients(span);
  std::array<Vec3, max_order> jets;
  for (int i = 0; i <= table.degree(); ++i) {
    double value = 0, slope = 0, bend = 0;
    for (int k = table.degree(); k >= 0; --k) {
      bend = bend * s + 2 * slope;
      slope = slope * s + value;
      value = value * s + coefficients[k * (table.degree() + 1) + i];
    }
    jets[i] = {value, slope * scale, bend * scale * scale};
  }
  return jets;
}

SecondDerivatives second_derivatives(const SurfaceEvaluator& face, const Vec2& uv) {
  const Surface& surface = face.surface();
  if (!surface.weights.empty())
    return {face.tangents(uv), evaluate(surface, uv, 2, 0), evaluate(surface, uv, 1, 1), evaluate(surface, uv, 0, 2)};
  const Vec2 inside = face.into_domain(uv);
  const int span_u = face.u().find(inside.x()), span_v = face.v().find(inside.y());
  const auto in_u = basis_jets(face.u(), span_u, inside.x()), in_v = basis_jets(face.v(), span_v, inside.y());
  SecondDerivatives at{{Vec3::Zero(), Vec3::Zero(), Vec3::Zero()}};
  for (int i = 0; i <= surface.u.degree; ++i) {
    const Vec3* row = &surface.point(face.u()[span_u].first_function + i, face.v()[span_v].first_function);
    Vec3 point = Vec3::Zero(), dv = Vec3::Zero(), dvv = Vec3::Zero();
    for (int j = 0; j <= surface.v.degree; ++j) {
      point += in_v[j][0] * row[j];
      dv += in_v[j][1] * row[j];
      dvv += in_v[j][2] * row[j];
    }
    at.point += in_u[i][0] * point;
    at.du += in_u[i][1] * point;
    at.duu += in_u[i][2] * point;
    at.dv += in_u[i][0] * dv;
    at.duv += in_u[i][1] * dv;
    at.dvv += in_u[i][0] * dvv;
  }
  return at;
}

GridDerivatives::GridDerivatives(const SurfaceEvaluator& face, std::span<const double> vs) : face_(&face) {
  columns_.reserve(vs.size());
  for (const double v : vs) {
    const int span = face.v().find(v);
    columns_.push_back({v, face.v()[span].first_function, basis_jets(face.v(), span, v)});
  }
}

// The net is first summed along u, which leaves a curve in v and its two derivatives by u.
void GridDerivatives::evaluate(double u, std::vector<SecondDerivatives>& row) const {
  const Surface& surface = face_->surface();
  row.clear();
  if (!surface.weights.empty()) {
    for (const Column& column : columns_) row.push_back(second_derivatives(*face_, {u, column.v}));
    return;
  }
  const int span = face_->u().find(u), first_in_u = face_->u()[span].first_function;
  const auto in_u = basis_jets(face_->u(), span, u);
  std::array<std::array<Vec3, 3>, max_order> curves;
  int summed_from = -1;
  for (const auto& [v, first_in_v, in_v] : columns_) {
    for (int j = 0; j <= surface.v.degree && first_in_v != summed_from; ++j) {
      curves[j].fill(Vec3::Zero());
      for (int i = 0; i <= surface.u.degree; ++i)
        for (int order = 0; order < 3; ++order)
          curves[j][order] += in_u[i][order] * surface.point(first_in_u + i, first_in_v + j);
    }
    summed_from = first_in_v;
    SecondDerivatives at{{Vec3::Zero(), Vec3::Zero(), Vec3::Zero()}};
    for (int j = 0; j <= surface.v.degree; ++j) {
      at.point += in_v[j][0] * curves[j][0];
      at.dv += in_v[j][1] * curves[j][0];
      at.dvv += in_v[j][2] * curves[j][0];
      at.du += in_v[j][0] * curves[j][1];
      at.duv += in_v[j][1] * curves[j][1];
      at.duu += in_v[j][0] * curves[j][2];
    }
    row.push_back(at);
  }
}

}  // namespace nurbify
