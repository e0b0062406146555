// Scans of known shapes, for tests.
#pragma once

#include <functional>

#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify::shapes {

/// A surface over the unit square, and the part of the square that is scanned.
using Shape = std::function<Vec3(double u, double v)>;
using Keep = std::function<bool(double u, double v)>;

/// A square of 100 x 100 in z = 0.
Vec3 plate(double u, double v);
/// A wavy sheet of about 100 x 60.
Vec3 sheet(double u, double v);
/// That sheet with a crown and a boss.
Vec3 panel(double u, double v);
/// A sheet 90 wide, rolled round z by more than a full turn.
Vec3 scroll(double u, double v);
/// An oval tube along z, 120 long, closed in u.
Vec3 vase(double u, double v);
/// A torus round z with radii 60 and 20, closed in u and v, its normals outward.
Vec3 torus(double u, double v);

/// Uniformly random parameters.
Scan cloud(const Shape& shape, int count, const Keep& keep = {}, unsigned seed = 1);

struct Grid {
  int u = 40, v = 40;  ///< cells
  bool closed_u = false, closed_v = false;
};
Scan mesh(const Shape& shape, const Grid& grid, const Keep& keep = {});

/// A closed mesh of 8 * 4^subdivisions triangles, its normals outward.
Scan sphere(double radius, int subdivisions);
/// That mesh as an ellipsoid with semi-axes 20, 26 and 34.
Scan egg(int subdivisions);
/// A sphere of radius 50, with bumps up to 4.5 high that are only a few triangles wide.
Scan bumpy_ball();

/// Adds Gaussian noise to each coordinate.
Scan noisy(Scan scan, double sigma, unsigned seed = 2);

Eigen::Affine3d random_motion(unsigned seed, double scale = 1);
Scan transformed(Scan scan, const Eigen::Affine3d& transform);

/// Both scans as one, with no vertex shared.
Scan joined(Scan first, const Scan& second);

}  // namespace nurbify::shapes
