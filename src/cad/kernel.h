// Open CASCADE as the rest of src/cad sees it. It works in millimetres.
#pragma once

#include <Geom2d_BSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <functional>

#include "core/units.h"
#include "nurbify/model.h"

namespace nurbify {

/// Runs `work` alone and in silence, since the kernel keeps global settings and prints to standard output.
/// The kernel's exceptions become ModelError.
void with_kernel(const std::function<void()>& work);

inline gp_Pnt to_kernel(const Vec3& point) { return {point.x(), point.y(), point.z()}; }
inline gp_Pnt2d to_kernel(const Vec2& point) { return {point.x(), point.y()}; }
inline Vec3 from_kernel(const gp_Pnt& point) { return {point.X(), point.Y(), point.Z()}; }

/// The same shape with the same parameter. None may be periodic.
Handle(Geom2d_BSplineCurve) to_kernel(const Curve2& curve);
Handle(Geom_BSplineCurve) to_kernel(const Curve3& curve);
Handle(Geom_BSplineSurface) to_kernel(const Surface& surface);

}  // namespace nurbify
