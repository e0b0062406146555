#include "part/gaps/filling.h"

#include "analytic/fit_surface.h"
#include "core/disjoint_sets.h"
#include "features/relabel.h"

namespace nurbify {
namespace {

Region both_of(const Region& a, const Region& b) {
  Region both = a.area < b.area ? b : a;
  std::ranges::copy((a.area < b.area ? a : b).support, std::back_inserter(both.support));
  both.surface = fit_surface(both.surface, both.support);
  return both;
}

}  // namespace

double turn_about(const ExactSurface& surface, const std::vector<Vec3>& polygon) {
  double turn = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec3 from = off_axis(surface, polygon[i]), to = off_axis(surface, polygon[(i + 1) % polygon.size()]);
    turn += std::atan2(from.cross(to).dot(surface.axis), from.dot(to));
  }
  return turn;
}

std::vector<Vec3> Filling::points_of(const std::vector<int>& vertices) const {
  std::vector<Vec3> points;
  for (const int vertex : vertices) points.push_back(point(vertex));
  return points;
}

const Vec3& Filling::point(int vertex) const {
  const std::vector<Vec3>& known = labelled_->mesh.points;
  return vertex < known.size() ? known[vertex] : points_[vertex - known.size()];
}

const ExactSurface& Filling::surface(int region) const {
  const std::vector<Region>& known = labelled_->regions.list;
  return (region < known.size() ? known[region] : regions_[region - known.size()]).surface;
}

int Filling::add_vertex(const Vec3& point) {
  points_.push_back(point);
  return static_cast<int>(labelled_->mesh.points.size() + points_.size()) - 1;
}

int Filling::add_region(Region region) {
  regions_.push_back(std::move(region));
  return static_cast<int>(labelled_->regions.list.size() + regions_.size()) - 1;
}

void Filling::add_triangle(const Triangle& triangle, int region) {
  triangles_.push_back(triangle);
  labels_.push_back(region);
  const Vec3 &a = point(triangle[0]), &b = point(triangle[1]), &c = point(triangle[2]);
  area_ += (b - a).cross(c - a).dot(offset_from(surface(region), (a + b + c) / 3).normal) / 2;
}

void Filling::add_fan(const std::vector<int>& polygon, const Vec3& middle, int region) {
  const int centre = add_vertex(middle);
  for (std::size_t i = 0; i < polygon.size(); ++i)
    add_triangle({polygon[i], polygon[(i + 1) % polygon.size()], centre}, region);
}

std::optional<ExactSurface> Filling::common_surface(int a, int b) const {
  const Region &first = labelled_->regions.list[a], &second = labelled_->regions.list[b];
  if (a == b) return first.surface;
  if (first.surface.type != second.surface.type || first.support.empty() || second.support.empty()) return std::nullopt;
  const ExactSurface both = both_of(first, second).surface;
  const auto serves = [&](const Region& own) {
    return rms_distance(both, own.support) <
               std::max(1.3 * rms_distance(own.surface, own.support), labelled_->tolerance / 4) &&
           offset_from(both, own.support[0]).normal.dot(offset_from(own.surface, own.support[0]).normal) > 0;
  };
  return serves(first) && serves(second) ? std::optional(both) : std::nullopt;
}

void Filling::apply_to(LabelledMesh& labelled) const {
  if (triangles_.empty()) return;
  std::vector<Region>& regions = labelled.regions.list;
  std::ranges::copy(points_, std::back_inserter(labelled.mesh.points));
  std::ranges::copy(triangles_, std::back_inserter(labelled.mesh.triangles));
  std::ranges::copy(labels_, std::back_inserter(labelled.regions.of_triangle));
  std::ranges::copy(regions_, std::back_inserter(regions));
  labelled.mesh.reconnect();
  DisjointSets same(static_cast<int>(regions.size()));
  for (const auto& [a, b] : joined_) {
    if (same.root(a) == same.root(b)) continue;
    Region both = both_of(regions[same.root(a)], regions[same.root(b)]);
    same.join(a, b);
    regions[same.root(a)] = std::move(both);
  }
  for (int& label : labelled.regions.of_triangle) label = same.root(label);
  tidy_regions(labelled.mesh, labelled.regions);
}

}  // namespace nurbify
