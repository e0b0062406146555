// Faces that are each other's mirror images.
#pragma once

#include "fit/knot_ties.h"
#include "fit/sample.h"
#include "nurbify/fit.h"

namespace nurbify {

/// These take a plane with a unit normal.
inline double height_over(const MirrorPlane& plane, const Vec3& point) {
  return plane.normal.dot(point) - plane.offset;
}
inline Vec3 reflected(const MirrorPlane& plane, const Vec3& point) {
  return point - 2 * height_over(plane, point) * plane.normal;
}

/// The second half of the faces are the images of the first half, in order; a single face is its own. An image has one
/// parameter reversed, so that it still faces outward.
struct FaceMirror {
  MirrorPlane plane;
  int faces = 1;
  int direction = 0;  ///< of that parameter

  int image_of(int face) const { return (face + faces / 2) % faces; }
  FaceSide image_of(FaceSide side) const {
    return {image_of(side.face), side.side % 2 == direction ? side.side : (side.side + 2) % 4};
  }
  Place image_of(Place place) const {
    place.uv[direction] = 1 - place.uv[direction];
    return {image_of(place.face), place.uv};
  }
};

void tie_images(const FaceMirror& mirror, KnotTies& ties);

/// Adds the image of each sample.
void add_images(const FaceMirror& mirror, std::vector<Sample>& samples);

/// Makes each control point the mean of itself and its partner's image. That is the nearest symmetric member of any
/// space that has the symmetry, so seams stay as smooth as they were.
void make_symmetric(const FaceMirror& mirror, std::vector<Surface>& surfaces);

}  // namespace nurbify
