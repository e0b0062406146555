#include "fit/mirror/face_mirror.h"

namespace nurbify {

void tie_images(const FaceMirror& mirror, KnotTies& ties) {
  for (int face = 0; 2 * face < mirror.faces; ++face)
    for (const int direction : {0, 1})
      ties.tie(face, direction, {mirror.image_of(face), direction, direction == mirror.direction});
}

void add_images(const FaceMirror& mirror, std::vector<Sample>& samples) {
  const std::size_t count = samples.size();
  samples.reserve(2 * count);
  for (std::size_t i = 0; i < count; ++i) {
    Sample image = samples[i];
    image.point = reflected(mirror.plane, image.point);
    image.place = image.home = mirror.image_of(image.home);
    if (image.crease_side >= 0)
      image.crease_side = static_cast<signed char>(mirror.image_of(FaceSide{0, image.crease_side}).side);
    samples.push_back(image);
  }
}

void make_symmetric(const FaceMirror& mirror, std::vector<Surface>& surfaces) {
  for (int face = 0; 2 * face < mirror.faces; ++face) {
    Surface &own = surfaces[face], &image = surfaces[mirror.image_of(face)];
    const int rows = own.u.count(), columns = own.v.count();
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) {
        Vec3& partner = mirror.direction == 0 ? image.point(rows - 1 - i, j) : image.point(i, columns - 1 - j);
        own.point(i, j) = (own.point(i, j) + reflected(mirror.plane, partner)) / 2;
        partner = reflected(mirror.plane, own.point(i, j));
      }
    }
  }
}

}  // namespace nurbify
