// Any smooth shape has patches that keep the tolerance of some exact surface. But it leaves that surface slowly, so
// that a few times the tolerance covers twice the area. A face that was meant is a plateau: it covers hardly more.
#include "features/scanned/inlays.h"

#include "core/sorting.h"
#include "features/find_relations.h"
#include "features/refit.h"
#include "features/scanned/borrow_axes.h"
#include "features/scanned/grow_faces.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

constexpr double plateau_height = 0.85, halo_height = 4;  // in tolerances
constexpr double widest_plateau_tilt = radians(20);
// Shares of the area: of a face that shows a drawing by itself, and of one that is worth having beside that.
constexpr double least_telling_share = 0.015, least_inlay_share = 0.002;
// Faces that were meant are among the smoothest places.
constexpr int most_growths_in_vain = 25;

struct Plateau {
  ExactSurface surface;
  std::vector<int> vertices;
  double share = 0;     ///< of the scan's area
  double halo = 0;      ///< the area within `halo_height`, over its own
  bool is_arc = false;  ///< curved, but not most of the way round its axis
};

// The larger a face, the less likely it is a patch of something else, and the more form error it may show. But an arc
// follows much of any gently curved side, as that of a blade.
bool is_distinct(const Plateau& plateau, double doubt = 0) {
  return plateau.halo < 1.2 + (plateau.is_arc ? 0 : doubt + 1.5 * plateau.share);
}

// A torus follows any ridge, so it tells nothing by itself.
bool is_telling(const Plateau& plateau) {
  return is_distinct(plateau) &&
         plateau.share > least_telling_share * (plateau.surface.type == SurfaceType::torus ? 4 : 1);
}

// Nature makes balls and tapers too, as on a thigh bone, and small flats with soft edges.
bool shows_machining(const Plateau& plateau) {
  constexpr double steepest_draft = radians(2);
  return is_telling(plateau) && plateau.halo < 1 + 6 * plateau.share && plateau.surface.type <= SurfaceType::cone &&
         plateau.surface.half_angle < steepest_draft;
}

bool is_square_to(const ExactSurface& a, const ExactSurface& b) {
  constexpr double widest_skew = radians(1.5);
  if (a.type == SurfaceType::sphere || b.type == SurfaceType::sphere) return false;
  return a.axis.cross(b.axis).norm() < widest_skew || std::abs(a.axis.dot(b.axis)) < widest_skew / 3;
}

bool is_meant(const Plateau& plateau, const std::vector<Plateau>& all) {
  constexpr double doubt_if_square = 0.25;
  if (is_telling(plateau)) return true;
  const bool is_square = std::ranges::any_of(
      all, [&](const Plateau& other) { return is_telling(other) && is_square_to(plateau.surface, other.surface); });
  if (plateau.surface.type == SurfaceType::torus)
    return is_square && is_distinct(plateau) && plateau.share > 2 * least_telling_share;
  return is_distinct(plateau, is_square ? doubt_if_square : 0);
}

class PlateauFinder {
 public:
  explicit PlateauFinder(const Samples& samples) : samples_(samples), shares_(samples.size()), marks_(samples.size()) {
    const double whole = surface_area(samples.mesh);
    for (const Triangle& triangle : samples.mesh.triangles)
      for (const int vertex : triangle) shares_[vertex] += area_vector(samples.mesh, triangle).norm() / (3 * whole);
  }

  double share_of(const std::vector<int>& vertices) const {
    double share = 0;
    for (const int vertex : vertices) share += shares_[vertex];
    return share;
  }

  // The vertices that hang together with the given ones, and lie within `height` of the surface.
  std::vector<int> near(const ExactSurface& surface, const std::vector<int>& starts, double height) {
    std::vector<int> found;
    ++mark_;
    const auto visit = [&](int vertex) {
      if (std::exchange(marks_[vertex], mark_) == mark_) return;
      const Offset offset = offset_from(surface, samples_[vertex].point);
      if (std::abs(offset.distance) < height &&
          (offset.normal - samples_[vertex].normal).norm() < widest_plateau_tilt + samples_[vertex].slack)
        found.push_back(vertex);
    };
    std::ranges::for_each(starts, visit);
    for (std::size_t next = 0; next < found.size(); ++next)
      std::ranges::for_each(samples_.neighbours(found[next]), visit);
    return found;
  }

  // A loose tolerance must not make a ball of a pebble, so it is judged at the scan's own detail.
  Plateau plateau_of(const Growth& growth) {
    constexpr int most_refits = 4;
    const double detail = std::min(samples_.tolerance, resolved_detail(1, samples_.noise));
    Plateau plateau{growth.choice.surface, near(growth.choice.surface, growth.vertices, plateau_height * detail)};
    for (int round = 0; round < most_refits && plateau.vertices.size() > samples_for_choice / 10; ++round) {
      const ExactSurface surface =
          refitted(plateau.surface, samples_.some_of(plateau.vertices, 2 * samples_for_choice), samples_.noise).surface;
      std::vector<int> vertices = near(surface, plateau.vertices, plateau_height * detail);
      if (share_of(vertices) < 1.02 * share_of(plateau.vertices)) break;
      plateau = {surface, std::move(vertices)};
    }
    plateau.share = share_of(plateau.vertices);
    plateau.halo = share_of(near(plateau.surface, plateau.vertices, halo_height * detail)) / plateau.share;
    Vec3 lean = Vec3::Zero();
    for (const int vertex : plateau.vertices)
      lean += shares_[vertex] * off_axis(plateau.surface, samples_[vertex].point).normalized();
    plateau.is_arc = !is_plane(plateau.surface) && lean.norm() > plateau.share / 2;
    return plateau;
  }

 private:
  const Samples& samples_;
  std::vector<double> shares_;
  std::vector<int> marks_;
  int mark_ = 0;
};

// The largest first. One that lies mostly on others is the same face, found from another seed.
std::vector<Plateau> meant_plateaus(const Samples& samples, PlateauFinder& finder, const Progress& progress) {
  std::vector<Plateau> all, meant;
  int growths = 0;
  bool is_drawn = false;
  const auto visit = [&](Growth& growth) {
    if (finder.share_of(growth.vertices) > least_inlay_share / 2) {
      const Plateau& plateau = all.emplace_back(finder.plateau_of(growth));
      is_drawn |= shows_machining(plateau);
      if (is_distinct(plateau)) growth.vertices = plateau.vertices;
    }
    return is_drawn || ++growths < most_growths_in_vain;
  };
  grow_each_face(samples, visit, progress);
  if (!is_drawn) return {};
  sort_by(all, &Plateau::share, Order::falling);
  std::vector<char> taken(samples.size());
  for (const Plateau& plateau : all) {
    const auto overlap = std::ranges::count_if(plateau.vertices, [&](int vertex) { return taken[vertex]; });
    if (plateau.share < least_inlay_share || 3 * overlap > std::ssize(plateau.vertices) || !is_meant(plateau, all))
      continue;
    for (const int vertex : plateau.vertices) taken[vertex] = true;
    meant.push_back(plateau);
  }
  return meant;
}

}  // namespace

Inlays find_inlays(const Samples& samples, double strictness, const Progress& progress) {
  PlateauFinder finder(samples);
  const std::vector<Plateau> plateaus = meant_plateaus(samples, finder, progress);
  if (plateaus.empty()) return {};
  Regions regions;
  std::vector<Extent> extents;
  for (const Plateau& plateau : plateaus)
    refit_region(samples, regions.list.emplace_back(Region{plateau.surface, {}, 0, plateau.share}),
                 extents.emplace_back(Extent{plateau.vertices}), true);
  borrow_axes(samples, regions, extents);
  // Form error has taken most of the tolerance already, and what a relation drags out of it is lost to the face.
  refit_under(find_relations(samples.mesh, regions.list, {}, samples.blur()), regions.list, samples.tolerance / 3);

  const double height = strictness * plateau_height * samples.tolerance;
  Inlays inlays{std::move(regions.list), std::vector(samples.size(), -1)};
  for (int i = 0; i < plateaus.size(); ++i)
    for (const int vertex : finder.near(inlays.list[i].surface, plateaus[i].vertices, height))
      if (inlays.of_vertex[vertex] < 0) inlays.of_vertex[vertex] = i;
  return inlays;
}

}  // namespace nurbify
