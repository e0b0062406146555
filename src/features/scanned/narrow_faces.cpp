// Each family of surfaces is a histogram of heights or of radii. The highest peak of all is taken, and then the next
// among the points that are left.
#include "features/scanned/narrow_faces.h"

#include <set>

#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"
#include "features/relabel.h"

namespace nurbify {
namespace {

constexpr std::size_t fewest_on_face = 12;

struct NarrowFace {
  ExactSurface surface;
  std::vector<int> vertices;
};

// A round region that is narrow, and misses its own points, may stand for several flat ones.
std::vector<char> find_poor_regions(const Samples& samples, const Regions& regions) {
  const HalfEdgeMesh& mesh = samples.mesh;
  const std::vector<double> widths = widths_of(mesh, regions);
  std::vector<double> misfits(widths.size()), counts(widths.size());
  for (int vertex = 0; vertex < samples.size(); ++vertex) {
    const HalfEdgeMesh::Star star = mesh.leaving(vertex);
    if (star.begin() == star.end()) continue;
    const int region = regions.of_triangle[*star.begin() / 3];
    if (widths[region] > 2 * samples.blur() || is_plane(regions.list[region].surface) ||
        !std::ranges::all_of(star, [&](int h) { return regions.of_triangle[h / 3] == region; }))
      continue;
    misfits[region] += misfit_of(samples[vertex], regions.list[region].surface, samples.noise).distance > 2;
    ++counts[region];
  }
  std::vector<char> poor;
  for (std::size_t i = 0; i < counts.size(); ++i) poor.push_back(misfits[i] > counts[i] / 5);
  return poor;
}

class NarrowFaceFinder {
 public:
  NarrowFaceFinder(const Samples& samples, Regions& regions)
      : samples_(samples),
        regions_(regions),
        before_(regions.of_triangle),
        poor_(find_poor_regions(samples, regions)),
        depths_(samples.size()) {
    parallel_for(depths_.size(), [&](int vertex) { depths_[vertex] = depth_of(vertex); });
  }

  bool find() && {
    const std::size_t known = regions_.list.size();
    std::vector<char> seen(samples_.size());
    for (int first = 0; first < samples_.size(); ++first) {
      if (depths_[first] < samples_.blunting || std::exchange(seen[first], true)) continue;
      // The strays, and two rings round them as far as those are off their faces too.
      std::vector<int> place{first}, rings{0};
      for (std::size_t next = 0; next < place.size(); ++next) {
        for (const int other : samples_.neighbours(place[next])) {
          const int ring = depths_[other] < samples_.blunting ? rings[next] + 1 : 0;
          if (ring > 2 || depths_[other] < 3 * samples_.noise || std::exchange(seen[other], true)) continue;
          place.push_back(other);
          rings.push_back(ring);
        }
      }
      if (std::ranges::count(rings, 0) >= fewest_on_face) explain(place);
    }
    return regions_.list.size() > known;
  }

 private:
  // From the nearest surface that is trusted, of the regions at the vertex and its neighbours.
  double depth_of(int vertex) const {
    double depth = HUGE_VAL;
    const auto look_round = [&](int at) {
      for (const int h : samples_.mesh.leaving(at))
        if (const int region = before_[h / 3]; !poor_[region] && depth > samples_.noise)
          depth = std::min(depth, distance_to(regions_.list[region].surface, samples_[vertex].point));
    };
    look_round(vertex);
    if (depth > 3 * samples_.noise) std::ranges::for_each(samples_.neighbours(vertex), look_round);
    return samples_.neighbours(vertex).empty() ? 0 : depth;
  }

  // One of each family, facing each way.
  std::vector<ExactSurface> families_round(const std::vector<int>& place) const {
    std::set<int> around;
    for (const int vertex : place)
      for (const int other : samples_.neighbours(vertex))
        for (const int h : samples_.mesh.leaving(other))
          if (!poor_[before_[h / 3]]) around.insert(before_[h / 3]);
    std::vector<ExactSurface> families;
    const auto add_planes = [&](const Vec3& normal) {
      for (const Vec3& axis : {normal, Vec3(-normal)})
        families.push_back({.origin = samples_[place[0]].point, .axis = axis, .reference = perpendicular_to(axis)});
    };
    constexpr std::size_t most_neighbours = 12;
    std::vector<int> largest(around.begin(), around.end());
    sort_by(
        largest, [&](int region) { return regions_.list[region].area; }, Order::falling);
    largest.resize(std::min(most_neighbours, largest.size()));
    for (const int region : largest) {
      const ExactSurface& surface = regions_.list[region].surface;
      if (surface.type == SurfaceType::sphere) continue;
      add_planes(surface.axis);
      for (const int other : largest)
        if (const Vec3 across = surface.axis.cross(regions_.list[other].surface.axis);
            other < region && across.norm() > 0.5 && regions_.list[other].surface.type != SurfaceType::sphere)
          add_planes(across.normalized());
      for (const bool hollow : {false, true})
        if (!is_plane(surface))
          families.push_back({SurfaceType::cylinder, surface.origin, surface.axis, surface.reference, 0, 0, 0, hollow});
    }
    return families;
  }

  // The member of the family that passes through most of the vertices.
  NarrowFace peak_of(ExactSurface surface, const std::vector<int>& vertices) const {
    constexpr double widest_tilt = radians(30);
    std::vector<std::pair<double, int>> heights;
    for (const int vertex : vertices)
      if (const Offset offset = offset_from(surface, samples_[vertex].point);
          offset.normal.dot(samples_[vertex].normal) > std::cos(widest_tilt))
        heights.emplace_back(offset.distance, vertex);
    std::ranges::sort(heights);
    const double band = 4 * samples_.noise + samples_.is_blunted * samples_.spacing / 12;
    std::span<const std::pair<double, int>> best;
    for (auto low = heights.begin(), high = low; low != heights.end(); ++low) {
      while (high != heights.end() && high->first < low->first + band) ++high;
      if (high - low > std::ssize(best)) best = {low, high};
    }
    NarrowFace face{surface};
    // A slope has as many vertices at every height.
    const auto is_beside = [&](const auto& other) {
      return std::abs(other.first - best[0].first - band / 2) < 2.5 * band;
    };
    if (best.empty() || 2 * std::ssize(best) < std::ranges::count_if(heights, is_beside)) return face;
    for (const auto& [height, vertex] : best) face.vertices.push_back(vertex);
    const double height = best[best.size() / 2].first;
    if (is_plane(surface))
      face.surface.origin = nearest_point(surface, samples_[best[0].second].point) + height * surface.axis;
    else
      face.surface.radius = std::abs(height);
    return face;
  }

  void explain(const std::vector<int>& place) {
    constexpr double least_share = 0.06, most_left_share = 0.2;
    constexpr std::size_t most_faces = 8;
    const std::vector<ExactSurface> families = families_round(place);
    std::vector<NarrowFace> faces;
    std::vector<int> open = place;
    while (faces.size() < most_faces) {
      NarrowFace best;
      for (const ExactSurface& family : families)
        if (NarrowFace face = peak_of(family, open); 10 * face.vertices.size() > 11 * best.vertices.size())
          best = std::move(face);
      if (best.vertices.size() < std::max<double>(fewest_on_face, least_share * static_cast<double>(place.size())))
        break;
      std::erase_if(open, [&](int vertex) {
        return distance_to(best.surface, samples_[vertex].point) < std::max(3 * samples_.noise, samples_.blunting / 2);
      });
      faces.push_back(std::move(best));
    }
    const auto is_stray = [&](int vertex) { return depths_[vertex] >= samples_.blunting; };
    const auto is_left = [&](int vertex) {
      const auto passes = [&](const ExactSurface& surface) {
        return distance_to(surface, samples_[vertex].point) < samples_.blunting;
      };
      return is_stray(vertex) && std::ranges::none_of(faces, passes, &NarrowFace::surface);
    };
    if (static_cast<double>(std::ranges::count_if(open, is_left)) <
        most_left_share * static_cast<double>(std::ranges::count_if(place, is_stray)))
      adopt(place, faces);
  }

  void adopt(const std::vector<int>& place, const std::vector<NarrowFace>& faces) {
    const HalfEdgeMesh& mesh = samples_.mesh;
    std::vector<char> is_replaced(poor_.size());
    for (const int vertex : place) {
      for (const int h : mesh.leaving(vertex)) {
        regions_.of_triangle[h / 3] = no_label;
        is_replaced[before_[h / 3]] = poor_[before_[h / 3]];
      }
    }
    for (int& label : regions_.of_triangle)
      if (label != no_label && label < is_replaced.size() && is_replaced[label]) label = no_label;
    for (const NarrowFace& face : faces) {
      const std::set<int> own(face.vertices.begin(), face.vertices.end());
      for (const int vertex : own)
        for (const int h : mesh.leaving(vertex))
          if (own.contains(head(mesh, h))) regions_.of_triangle[h / 3] = static_cast<int>(regions_.list.size());
      regions_.list.push_back(
          {face.surface, pick(mesh.points, pick(face.vertices, random_subset(own.size(), 300))), samples_.noise});
    }
  }

  const Samples& samples_;
  Regions& regions_;
  const std::vector<int> before_;
  std::vector<char> poor_;
  std::vector<double> depths_;
};

}  // namespace

bool find_narrow_faces(const Samples& samples, Regions& regions) { return NarrowFaceFinder(samples, regions).find(); }

}  // namespace nurbify
