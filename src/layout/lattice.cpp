// Two smooth fields on the vertices. The first is a cross, as in Knoeppel et al., "Globally Optimal Direction Fields"
// (2013). The second is a pair of waves with one crest to a patch, along the arms of the cross, as in Ray et al.,
// "Periodic Global Parameterization" (2006). The lattice points are where two crests meet.
#include "layout/lattice.h"

#include "layout/phase_field.h"

namespace nurbify {
namespace {

constexpr double lattice_curvature_pull = 20, border_pull = 3;
constexpr int lattice_diffusion = 6;
constexpr double lattice_inertia_per_patch = 0.3;
constexpr int cross_steps = 12, wave_steps = 24;
constexpr double farthest_from_lattice = 0.35;  // in patch sides

// An edge with its direction, from `from` to `to`, in the tangent plane of each end.
struct Link : WeightedEdge {
  double angle_at_from, angle_at_to;

  Complex transport(int symmetry) const { return std::polar(1.0, symmetry * (angle_at_from - angle_at_to)); }
};

std::vector<Link> links_of(const IntrinsicMesh& mesh) {
  const std::vector<double> sums = angle_sums(mesh);
  const std::vector<int> first = first_spokes(mesh);
  std::vector<double> leaving(mesh.twins.size()), arriving(mesh.twins.size());
  for (int v = 0; v < first.size(); ++v) {
    const double scale = mesh.twins[first[v]] < 0 ? 1 : 2 * pi / sums[v];
    double angle = 0;
    int h = first[v];
    do {
      leaving[h] = angle;
      angle += scale * mesh.angle(h);
      arriving[previous_half_edge(h)] = angle + pi;
      h = mesh.twins[previous_half_edge(h)];
    } while (h >= 0 && h != first[v]);
  }
  std::vector<Link> links;
  for (const WeightedEdge& edge : weighted_edges(mesh))
    links.push_back({edge, leaving[edge.half_edge], arriving[edge.half_edge]});
  return links;
}

// At each vertex, twice the angle of the greatest curvature, with the difference of the curvatures per patch side.
std::vector<Complex> bending(const WorkingMesh& working, const std::vector<Link>& links) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  std::vector<Complex> sums(mesh.points.size()), directions(sums.size());
  std::vector<double> means(sums.size()), totals(sums.size());
  const std::vector<bool> on_crease = crease_vertices(mesh);
  for (const Link& link : links) {
    const bool smooth = !on_crease[link.from] && !on_crease[link.to];
    const Vec3 turn = smooth ? Vec3(working.normals[link.to] - working.normals[link.from]) : Vec3::Zero();
    const Vec3 along = (mesh.points[link.to] - mesh.points[link.from]).normalized();
    const double curvature = turn.dot(along) / mesh.span(link.half_edge);
    for (const auto& [end, angle] : {std::pair(link.from, link.angle_at_from), std::pair(link.to, link.angle_at_to)}) {
      sums[end] += curvature * std::polar(1.0, 2 * angle);
      directions[end] += std::polar(1.0, 2 * angle);
      means[end] += curvature;
      ++totals[end];
    }
  }
  for (int v = 0; v < sums.size(); ++v) sums[v] = 4.0 * (sums[v] - means[v] / totals[v] * directions[v]) / totals[v];
  for (int round = 0; round < lattice_diffusion; ++round) {
    std::vector<Complex> next = sums;
    for (const Link& link : links) {
      const Complex turn = link.transport(2);
      next[link.from] += turn * sums[link.to];
      next[link.to] += std::conj(turn) * sums[link.from];
    }
    for (int v = 0; v < sums.size(); ++v) sums[v] = next[v] / (totals[v] + 1);
  }
  return sums;
}

// The angle of one arm of the cross at each vertex.
std::vector<double> cross_angles(const WorkingMesh& working, const std::vector<Link>& links,
                                 const std::vector<double>& masses, std::mt19937& random) {
  PhaseField field(static_cast<int>(masses.size()));
  for (const Link& link : links) {
    field.link(link.from, link.to, link.transport(4), false, link.weight);
    if (!working.coarse.mesh.is_feature(link.half_edge)) continue;
    const double weight = border_pull * working.coarse.mesh.span(link.half_edge);
    field.pull(link.from, std::polar(1.0, 4 * link.angle_at_from), weight);
    field.pull(link.to, std::polar(1.0, 4 * link.angle_at_to), weight);
  }
  const std::vector<Complex> bends = bending(working, links);
  std::vector<double> inertia(masses.size());
  for (int v = 0; v < masses.size(); ++v) {
    field.pull(v, unit(bends[v] * bends[v]), lattice_curvature_pull * masses[v] * std::min(std::norm(bends[v]), 1.0));
    inertia[v] = lattice_inertia_per_patch * masses[v];
  }
  std::vector<double> angles;
  for (const Complex& cross : field.solve(inertia, cross_steps, random)) angles.push_back(std::arg(cross) / 4);
  return angles;
}

// For vertex v, entries 2 v and 2 v + 1 are the phases of the waves along the two arms of its cross.
std::vector<Complex> waves(const WorkingMesh& working, const std::vector<Link>& links, const std::vector<double>& arms,
                           const std::vector<double>& masses, std::mt19937& random) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  PhaseField field(2 * static_cast<int>(masses.size()));
  for (const Link& link : links) {
    const double at_from = link.angle_at_from - arms[link.from], at_to = link.angle_at_to - arms[link.to];
    const int quarters = static_cast<int>(std::lround((at_to - at_from) / (pi / 2)));
    const double direction = (at_from + at_to - quarters * pi / 2) / 2;
    const Vec2 step = mesh.span(link.half_edge) * Vec2(std::cos(direction), std::sin(direction));
    for (int arm = 0; arm < 2; ++arm) {
      const int same_arm = (arm + quarters) & 3;
      const int here = 2 * link.from + arm, there = 2 * link.to + same_arm % 2;
      field.link(here, there, std::polar(1.0, -2 * pi * step[arm]), same_arm >= 2, link.weight);
      if (!mesh.is_feature(link.half_edge)) continue;
      const double across = square(step[1 - arm]) - square(step[arm]);
      if (across > 0)
        for (const int end : {here, there}) field.pull(end, 1, 10 * border_pull * across / step.norm());
    }
  }
  const std::vector<bool> corners = crease_corners(mesh);
  std::vector<double> inertia;
  for (int v = 0; v < masses.size(); ++v) {
    for (int arm = 0; arm < 2; ++arm) {
      inertia.push_back(lattice_inertia_per_patch * masses[v]);
      if (working.corner_quads[v] > 0 || corners[v]) field.pull(2 * v + arm, 1, border_pull);
    }
  }
  return field.solve(inertia, wave_steps, random);
}

}  // namespace

std::vector<bool> lattice_vertices(const WorkingMesh& working, unsigned seed) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<Link> links = links_of(mesh);
  std::vector<double> masses = vertex_areas(mesh);
  for (int v = 0; v < masses.size(); ++v) masses[v] = masses[v] / square(mesh.sizes[v]) + 1e-6;
  std::mt19937 random(seed);
  const std::vector<double> arms = cross_angles(working, links, masses, random);
  const std::vector<Complex> phases = waves(working, links, arms, masses, random);

  std::vector<double> distances(masses.size());
  std::vector<bool> chosen(masses.size());
  for (int v = 0; v < masses.size(); ++v) {
    distances[v] = std::hypot(std::arg(phases[2 * v]), std::arg(phases[2 * v + 1])) / (2 * pi);
    chosen[v] = distances[v] < farthest_from_lattice;
  }
  // Of two neighbours the nearer wins, but a vertex on a border or a crease loses only to the next one along it.
  const std::vector<bool> border = border_vertices(mesh), on_crease = crease_vertices(mesh);
  for (const Link& link : links) {
    const int loser = distances[link.from] < distances[link.to] ? link.to : link.from;
    if (!(border[loser] || on_crease[loser]) || mesh.is_feature(link.half_edge)) chosen[loser] = false;
  }
  return chosen;
}

}  // namespace nurbify
