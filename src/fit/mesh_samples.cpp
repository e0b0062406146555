#include "fit/mesh_samples.h"

#include <numeric>
#include <optional>

#include "core/random.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// All auxiliary samples together weigh this share of the scan's own points, on which the tolerance is measured.
constexpr double auxiliary_share = 0.35;

// Where `place` lies in the coordinates of `origin`'s face, if that is the same face or one across a seam.
std::optional<Vec2> seen_from(const MappedMesh& mapped, const Place& origin, const Place& place) {
  if (place.face == origin.face) {
    const double turns = mapped.periodic ? std::round(place.uv.x() - origin.uv.x()) : 0;
    return place.uv - Vec2(turns, 0);
  }
  for (int side = 0; side < 4; ++side) {
    const FaceSide other = mapped.across[place.face][side];
    if (other.face != origin.face) continue;
    const Vec2 uv = across_seam(side, other.side, place.uv);
    if ((uv - origin.uv).norm() < 0.5) return uv;
  }
  return std::nullopt;
}

// Point k of an evenly spread sequence in a triangle (the additive recurrence on the plastic number).
Vec3 spread_point(std::size_t k) {
  double a = std::fmod(0.3 + 0.7548776662466927 * static_cast<double>(k), 1.0);
  double b = std::fmod(0.3 + 0.5698402909980532 * static_cast<double>(k), 1.0);
  if (a + b > 1) {
    a = 1 - a;
    b = 1 - b;
  }
  return {1 - a - b, a, b};
}

}  // namespace

Place place_in_triangle(const MappedMesh& mapped, const Triangle& triangle, const Vec3& barycentric) {
  int nearest = 0;
  barycentric.maxCoeff(&nearest);
  const Place& origin = mapped.places[triangle[nearest]];
  Vec2 uv = Vec2::Zero();
  for (int k = 0; k < 3; ++k)
    uv += barycentric[k] * seen_from(mapped, origin, mapped.places[triangle[k]]).value_or(origin.uv);
  if (mapped.periodic) uv.x() -= std::floor(uv.x());
  for (int side = 0; side < 4; ++side) {
    const FaceSide other = mapped.across[origin.face][side];
    if (other.face >= 0 && to_side_frame(side, uv).y() < 0)
      return {other.face, across_seam(side, other.side, uv).cwiseMax(0).cwiseMin(1)};
  }
  return {origin.face, uv.cwiseMax(0).cwiseMin(1)};
}

void weigh_auxiliary_samples(std::vector<Sample>& samples) {
  const auto measured = static_cast<double>(std::ranges::count_if(samples, &Sample::measured));
  const double weight = auxiliary_share * measured / (static_cast<double>(samples.size()) - measured + 1);
  for (Sample& sample : samples) sample.weight = sample.measured ? 1 : std::clamp(weight, 0.03, auxiliary_share);
}

std::vector<Sample> sample_mesh(const MappedMesh& mapped, std::size_t measured_count,
                                const std::vector<double>& spacings) {
  const Scan& mesh = mapped.mesh;
  std::vector<int> counts(mesh.triangles.size());
  for (std::size_t t = 0; t < counts.size(); ++t) {
    const Triangle& triangle = mesh.triangles[t];
    // A mesh has half a vertex for each triangle already.
    const double wanted = area_vector(mesh, triangle).norm() / square(spacings[mapped.places[triangle[0]].face]) - 0.5;
    counts[t] = static_cast<int>(std::max(0.0, wanted + random_unit(t)));
  }
  std::vector<Sample> samples;
  samples.reserve(std::accumulate(counts.begin(), counts.end(), mesh.points.size()));
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    samples.push_back({.point = mesh.points[i],
                       .home = mapped.places[i],
                       .measured = i < measured_count,
                       .source = static_cast<int>(i)});

  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Triangle& triangle = mesh.triangles[t];
    for (int k = 0; k < counts[t]; ++k) {
      const Vec3 barycentric = spread_point(samples.size());
      Vec3 point = Vec3::Zero();
      for (int corner = 0; corner < 3; ++corner) point += barycentric[corner] * mesh.points[triangle[corner]];
      samples.push_back({.point = point, .home = place_in_triangle(mapped, triangle, barycentric), .measured = false});
    }
  }
  weigh_auxiliary_samples(samples);
  return samples;
}

}  // namespace nurbify
