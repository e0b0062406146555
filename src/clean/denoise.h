// Taking noise and outliers off a scan.
#pragma once

#include "core/progress.h"
#include "nurbify/scan.h"
#include "scan/noise.h"

namespace nurbify {

/// Marks the points that stand apart from the surface by more than noise and fine detail explain.
std::vector<char> find_stray_points(std::span<const Vec3> points, const PointIndex& index, const Noise& noise);

/// Whether a cloud has normals, and they are oriented and roughly perpendicular to the sheets that its points form.
bool has_sound_normals(const Scan& cloud, const PointIndex& index, const Noise& noise);

/// Projects each point onto the scan's moving-least-squares surface, and returns the radius used. A `radius` of 0 is
/// automatic, and then adapts where the sampling is far from typical. A mesh's normals, or a cloud's if they are sound,
/// keep the two sides of a thin wall apart.
double denoise(Scan& scan, const Noise& noise, double radius, const Progress& progress = {});

/// Moves a mesh's vertices to `targets`, but less far where a triangle would turn over.
void move_without_flips(Scan& mesh, std::vector<Vec3> targets);

}  // namespace nurbify
