// Solids with free-form faces, as the CAD kernel builds them.
#pragma once

#include <TopoDS_Shape.hxx>
#include <vector>

#include "core/geometry.h"

namespace nurbify {

/// Its outline is a closed spline through the points.
TopoDS_Shape spline_prism(const std::vector<Vec2>& outline, double bottom, double top);
/// Its contour is a spline through the points, which are radius and height, between flat ends.
TopoDS_Shape spline_revolution(const std::vector<Vec2>& contour);
/// Through closed splines at even steps of height, from z = 0.
TopoDS_Shape loft_through(const std::vector<std::vector<Vec2>>& sections, double height);
/// A round bar along a spline through the points.
TopoDS_Shape bar_along(const std::vector<Vec3>& path, double radius);
/// A stud with one round thread, from its foot up.
TopoDS_Shape threaded_stud(const Vec3& foot, double radius, double pitch, int turns);
/// The outline of a letter I, C or S, about the origin and some 2 high.
std::vector<Vec2> letter_outline(int letter);

}  // namespace nurbify
