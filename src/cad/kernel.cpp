#include "cad/kernel.h"

#include <fmt/format.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <Standard_OutOfMemory.hxx>
#include <algorithm>
#include <mutex>

#include "spline/knots.h"

namespace nurbify {
namespace {

// A program that embeds this library may have its own printers, and gets them back.
class Silence {
 public:
  Silence() : printers_(Message::DefaultMessenger()->Printers()) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
  }
  Silence(const Silence&) = delete;
  ~Silence() { Message::DefaultMessenger()->ChangePrinters() = printers_; }

 private:
  Message_SequenceOfPrinters printers_;
};

struct KernelKnots {
  explicit KernelKnots(const Knots& knots) {
    const std::vector<double> breaks = breakpoints(knots);
    const int count = static_cast<int>(breaks.size());
    values.Resize(1, count, false);
    multiplicities.Resize(1, count, false);
    for (int i = 0; i < count; ++i) {
      values(i + 1) = breaks[i];
      multiplicities(i + 1) = static_cast<int>(std::ranges::count(knots.values, breaks[i]));
    }
  }

  TColStd_Array1OfReal values;
  TColStd_Array1OfInteger multiplicities;
};

template <class KernelCurve, class Point>
Handle(KernelCurve) curve_to_kernel(const Curve<Point>& curve) {
  const int count = curve.knots.count();
  NCollection_Array1<decltype(to_kernel(curve.points[0]))> points(1, count);
  TColStd_Array1OfReal weights(1, count);
  for (int i = 0; i < count; ++i) {
    points(i + 1) = to_kernel(curve.points[i]);
    weights(i + 1) = curve.weights.empty() ? 1 : curve.weights[i];
  }
  const KernelKnots knots(curve.knots);
  return new KernelCurve(points, weights, knots.values, knots.multiplicities, curve.knots.degree);
}

}  // namespace

void with_kernel(const std::function<void()>& work) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  const Silence silence;
  try {
    work();
  } catch (const Standard_OutOfMemory&) {
    throw std::bad_alloc();
  } catch (const Standard_Failure& failure) {
    throw ModelError(fmt::format("the CAD kernel failed on the model ({}: {})", failure.DynamicType()->Name(),
                                 failure.GetMessageString()));
  }
}

Handle(Geom2d_BSplineCurve) to_kernel(const Curve2& curve) { return curve_to_kernel<Geom2d_BSplineCurve>(curve); }
Handle(Geom_BSplineCurve) to_kernel(const Curve3& curve) { return curve_to_kernel<Geom_BSplineCurve>(curve); }

Handle(Geom_BSplineSurface) to_kernel(const Surface& surface) {
  const int rows = surface.u.count(), columns = surface.v.count();
  TColgp_Array2OfPnt points(1, rows, 1, columns);
  TColStd_Array2OfReal weights(1, rows, 1, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      const int index = i * columns + j;
      points(i + 1, j + 1) = to_kernel(surface.points[index]);
      weights(i + 1, j + 1) = surface.weights.empty() ? 1 : surface.weights[index];
    }
  }
  const KernelKnots u(surface.u), v(surface.v);
  return new Geom_BSplineSurface(points, weights, u.values, v.values, u.multiplicities, v.multiplicities,
                                 surface.u.degree, surface.v.degree);
}

}  // namespace nurbify
