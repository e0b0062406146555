// Strips are triangulated in parallel. A triangle whose circle stays within its strip is final. The corners of all
// others are triangulated once more, together, as in Funke and Sanders, "Parallel d-D Delaunay Triangulations in Shared
// and Distributed Memory" (2017).
#include "scan/delaunay.h"

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

#include <algorithm>

#include "core/geometry.h"
#include "core/parallel.h"
#include "core/random.h"

namespace nurbify {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Structure = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<int, Kernel>>;
using Delaunay = CGAL::Delaunay_triangulation_2<Kernel, Structure>;
using Site = std::pair<Kernel::Point_2, int>;

constexpr std::size_t points_in_strip = 16000, most_strips = 16;

// With the lowest corner first, so that equal triangles compare equal.
Triangle corners_of(const Delaunay::Face& face) {
  Triangle corners{face.vertex(0)->info(), face.vertex(1)->info(), face.vertex(2)->info()};
  std::rotate(corners.begin(), std::ranges::min_element(corners), corners.end());
  return corners;
}

struct Strip {
  double from, to;  // in x
  std::vector<Triangle> certain, doubtful;
  std::vector<int> rim;  // the points that may have neighbours in other strips
};

// False too where rounding leaves it in doubt.
bool circle_lies_in(const Strip& strip, const Vec2& a, const Vec2& b, const Vec2& c) {
  const Vec2 ab = b - a, ac = c - a;
  const double area = 2 * cross(ab, ac);
  const Vec2 centre = Vec2(ac.y() * ab.squaredNorm() - ab.y() * ac.squaredNorm(),
                           ab.x() * ac.squaredNorm() - ac.x() * ab.squaredNorm()) /
                      area;
  const double reach = 1.001 * centre.norm();
  return square(area) > 1e-12 * ab.squaredNorm() * ac.squaredNorm() && centre.x() - reach > strip.from - a.x() &&
         centre.x() + reach < strip.to - a.x();
}

void triangulate_strip(std::span<const Vec2> points, Strip& strip) {
  std::vector<Site> sites;
  for (int i = 0; i < points.size(); ++i)
    if (points[i].x() >= strip.from && points[i].x() < strip.to)
      sites.emplace_back(Kernel::Point_2(points[i].x(), points[i].y()), i);
  const Delaunay delaunay(sites.begin(), sites.end());
  if (delaunay.dimension() < 2) {
    for (const Site& site : sites) strip.rim.push_back(site.second);
    return;
  }
  delaunay.infinite_vertex()->info() = -1;
  strip.certain.reserve(2 * sites.size());
  for (const Delaunay::Face& face : delaunay.tds().faces()) {
    const Triangle corners = corners_of(face);
    const auto& [a, b, c] = corners;
    if (a >= 0 && circle_lies_in(strip, points[a], points[b], points[c])) {
      strip.certain.push_back(corners);
      continue;
    }
    strip.rim.insert(strip.rim.end(), corners.begin() + (a < 0), corners.end());
    if (a >= 0) strip.doubtful.push_back(corners);
  }
  std::ranges::sort(strip.doubtful);
  std::ranges::sort(strip.rim);
  strip.rim.erase(std::unique(strip.rim.begin(), strip.rim.end()), strip.rim.end());
}

std::vector<Strip> strips_for(std::span<const Vec2> points) {
  const std::size_t count = std::min(points.size() / points_in_strip + 1, most_strips);
  std::vector<double> places;
  for (const int i : random_subset(points.size(), 2000)) places.push_back(points[i].x());
  std::ranges::sort(places);
  std::vector<Strip> strips(count, {-HUGE_VAL, HUGE_VAL});
  for (std::size_t k = 1; k < count; ++k) strips[k - 1].to = strips[k].from = places[k * places.size() / count];
  return strips;
}

}  // namespace

std::vector<Triangle> delaunay_triangles(std::span<const Vec2> points) {
  std::vector<Strip> strips = strips_for(points);
  parallel_for(
      strips.size(), [&](std::size_t k) { triangulate_strip(points, strips[k]); }, 1);
  std::vector<Triangle> triangles;
  triangles.reserve(2 * points.size());
  std::vector<Site> rims;
  for (const Strip& strip : strips) {
    triangles.insert(triangles.end(), strip.certain.begin(), strip.certain.end());
    for (const int i : strip.rim) rims.emplace_back(Kernel::Point_2(points[i].x(), points[i].y()), i);
  }
  const auto strip_of = [&](int i) { return std::ranges::upper_bound(strips, points[i].x(), {}, &Strip::to); };
  const Delaunay across(rims.begin(), rims.end());
  for (const auto face : across.finite_face_handles()) {
    const Triangle corners = corners_of(*face);
    const auto strip = strip_of(corners[0]);
    if (strip != strip_of(corners[1]) || strip != strip_of(corners[2]) ||
        std::ranges::binary_search(strip->doubtful, corners))
      triangles.push_back(corners);
  }
  return triangles;
}

}  // namespace nurbify
