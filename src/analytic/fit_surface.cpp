// Levenberg-Marquardt on the geometric distance (Lukacs, Marshall and Martin, "Faithful least-squares fitting of
// spheres, cylinders, cones and tori", 1998). Each step is taken in the surface's own frame, which has no singularity.
#include "analytic/fit_surface.h"

#include "analytic/offset_batch.h"
#include "core/dense.h"
#include "core/vector_code.h"

namespace nurbify {
namespace {

enum { tilt_x, tilt_y, shift_x, shift_y, shift_z, size, second_size };

ChangeMatrix damped(ChangeMatrix information, double damping) {
  information.diagonal() = (1 + damping) * information.diagonal().array() + 1e-20;
  return information;
}

// For each point of a batch, the gradient of its distance with respect to a change, and last the distance itself.
constexpr int row_width = Change::SizeAtCompileTime + 1;
using BatchRows = double[row_width][OffsetBatch::most];

// The rows of the padding are 0.
void fill_rows(const ExactSurface& surface, const OffsetBatch& batch, BatchRows& rows) {
  using enum SurfaceType;
  const Vec3 x = surface.reference, y = surface.axis.cross(x);
  const double x0 = x[0], x1 = x[1], x2 = x[2], y0 = y[0], y1 = y[1], y2 = y[2], radius = surface.radius;
  // Which changes the type has, as factors.
  const SurfaceType type = surface.type;
  const double side = surface.hollow ? -1 : 1, tilts = type != sphere, rises = type != cylinder && type != cone,
               swells = type == sphere ? side : 0, opens = type == cone, thickens = type == torus ? side : 0;
  batch.for_each([&](std::size_t i) {
    const double along_x = batch.across[0][i] * x0 + batch.across[1][i] * x1 + batch.across[2][i] * x2,
                 along_y = batch.across[0][i] * y0 + batch.across[1][i] * y1 + batch.across[2][i] * y2;
    const double spread = batch.spread[i], upward = batch.upward[i], reach = batch.reach[i];
    const double tilt = tilts * (upward - spread * batch.height[i]);
    rows[tilt_x][i] = tilt * along_x;
    rows[tilt_y][i] = tilt * along_y;
    rows[shift_x][i] = -spread * along_x;
    rows[shift_y][i] = -spread * along_y;
    rows[shift_z][i] = -rises * upward;
    rows[size][i] = -tilts * spread * reach - swells;
    rows[second_size][i] = opens * (tilt * reach - upward * radius) - thickens;
    rows[row_width - 1][i] = batch.distance[i];
  });
  for (std::size_t i = batch.count; i < batch.padded_count(); ++i)
    for (auto& column : rows) column[i] = 0;
}

struct Linearized {
  ChangeMatrix information;
  Change pull;
  double squares;  ///< of the distances
};

// All three results are in the Gram matrix of the rows.
Linearized normal_equations_of(const ExactSurface& surface, std::span<const Vec3> points) {
  constexpr std::size_t lanes = OffsetBatch::lanes;
  OffsetBatch batch(surface);
  return with_vector_code([&] {
    double gram[row_width][row_width][lanes] = {};
    for (BatchRows rows; !points.empty(); points = points.subspan(batch.count)) {
      batch.measure(points);
      fill_rows(surface, batch, rows);
#pragma GCC unroll 8
      for (int k = 0; k < row_width; ++k) {
        for (std::size_t first = 0; first < batch.count; first += lanes) {
#pragma GCC unroll 8
          for (int l = 0; l <= k; ++l) {
#pragma omp simd
            for (std::size_t i = 0; i < lanes; ++i) gram[k][l][i] += rows[k][first + i] * rows[l][first + i];
          }
        }
      }
    }
    const auto sum = [&](int k, int l) { return (gram[k][l][0] + gram[k][l][1]) + (gram[k][l][2] + gram[k][l][3]); };
    Linearized sums{.squares = sum(row_width - 1, row_width - 1)};
    for (int k = 0; k < row_width - 1; ++k) {
      sums.pull[k] = -sum(row_width - 1, k);
      for (int l = 0; l <= k; ++l) sums.information(k, l) = sums.information(l, k) = sum(k, l);
    }
    return sums;
  });
}

void centre_on(ExactSurface& surface, std::span<const Vec3> points) {
  if (is_angle(surface, 1)) return;
  Vec3 middle = Vec3::Zero();
  for (const Vec3& point : points) middle += point / static_cast<double>(points.size());
  const double height = (middle - surface.origin).dot(surface.axis);
  surface.origin += is_plane(surface) ? off_axis(surface, middle) : height * surface.axis;
  surface.radius += height * std::tan(surface.half_angle);
}

}  // namespace

ExactSurface changed(ExactSurface surface, const Change& change) {
  const Vec3 x = surface.reference, z = surface.axis, y = z.cross(x);
  surface.origin += change[shift_x] * x + change[shift_y] * y + change[shift_z] * z;
  surface.axis = (z + change[tilt_x] * x + change[tilt_y] * y).normalized();
  surface.reference = (x - x.dot(surface.axis) * surface.axis).normalized();
  if (!is_plane(surface)) surface.radius += change[size];
  if (surface.type == SurfaceType::cone) surface.half_angle += change[second_size];
  if (surface.type == SurfaceType::torus) surface.minor_radius += change[second_size];
  return surface;
}

Change gradient_of(const ExactSurface& surface, const Vec3& point) {
  OffsetBatch batch(surface);
  batch.measure(std::span(&point, 1));
  BatchRows rows;
  fill_rows(surface, batch, rows);
  Change gradient;
  for (int k = 0; k < gradient.size(); ++k) gradient[k] = rows[k][0];
  return gradient;
}

ChangeMatrix information_of(const ExactSurface& surface, std::span<const Vec3> points) {
  return normal_equations_of(surface, points).information;
}

ChangeMatrix covariance_of(const ChangeMatrix& information) {
  ChangeMatrix units = ChangeMatrix::Zero();
  for (int k = 0; k < units.cols(); ++k) units(k, k) = information(k, k) > 0;
  return solve_positive(damped(information, 1e-13), units);
}

ExactSurface fit_surface(ExactSurface surface, std::span<const Vec3> points, bool keep_axis) {
  constexpr int most_steps = 25;
  surface.reference = perpendicular_to(surface.axis);
  centre_on(surface, points);
  Linearized now = normal_equations_of(surface, points);
  double damping = 1e-9;
  for (int step = 0; step < most_steps && now.squares > 1e-28; ++step) {
    for (int k = 0; keep_axis && k < shift_z; ++k) {
      now.pull[k] = 0;
      for (int l = 0; l < now.pull.size(); ++l) now.information(k, l) = now.information(l, k) = 0;
    }
    const double before = now.squares;
    for (; damping < 1 && now.squares == before; damping *= 100) {
      const Change change = solve_positive(damped(now.information, damping), now.pull);
      if (change.dot(now.pull) < 1e-3 * now.squares) break;
      const ExactSurface next = changed(surface, change);
      if (const Linearized reached = normal_equations_of(next, points); reached.squares < now.squares) {
        surface = next;
        now = reached;
      }
    }
    if (now.squares == before) break;
    damping = std::max(1e-13, damping / 3000);
  }
  if (surface.half_angle < 0) {
    surface.half_angle = -surface.half_angle;
    surface.axis = -surface.axis;
  }
  return surface;
}

std::optional<Vec3> circumcentre(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 p = a - c, q = b - c, normal = p.cross(q);
  if (!(normal.squaredNorm() > 1e-12 * p.squaredNorm() * q.squaredNorm())) return std::nullopt;
  return c + (p.squaredNorm() * q - q.squaredNorm() * p).cross(normal) / (2 * normal.squaredNorm());
}

std::optional<ExactSurface> sphere_through(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const std::optional<Vec3> centre = circumcentre(a, b, c);
  const Vec3 normal = (b - a).cross(c - a).normalized();
  if (!centre || (d - a).dot(normal) == 0) return std::nullopt;
  const Vec3 origin =
      *centre + ((d - *centre).squaredNorm() - (a - *centre).squaredNorm()) / (2 * (d - a).dot(normal)) * normal;
  return ExactSurface{.type = SurfaceType::sphere, .origin = origin, .radius = (a - origin).norm()};
}

double rms_distance(const ExactSurface& surface, std::span<const Vec3> points) {
  double squares = 0;
  OffsetBatch batch(surface);
  for (std::size_t first = 0; first < points.size(); first += batch.count) {
    batch.measure(points.subspan(first));
    for (const double distance : std::span(batch.distance, batch.count)) squares += square(distance);
  }
  return std::sqrt(squares / std::max(1.0, static_cast<double>(points.size())));
}

double largest_distance(const ExactSurface& surface, std::span<const Vec3> points) {
  double largest = 0;
  for (OffsetBatch batch(surface); !points.empty(); points = points.subspan(batch.count)) {
    batch.measure(points);
    for (const double distance : std::span(batch.distance, batch.count)) {
      if (std::isnan(distance)) return HUGE_VAL;
      largest = std::max(largest, std::abs(distance));
    }
  }
  return largest;
}

}  // namespace nurbify
