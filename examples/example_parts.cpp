// Each part is made as sheet metal is: a flat pattern of triangles is given its thickness, and bent.
#include "example_parts.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <set>

namespace nurbify::examples {
namespace {

constexpr int steps_per_quarter = 8;
constexpr double quarter_turn = std::numbers::pi / 2, angle_step = quarter_turn / steps_per_quarter;

Vec2 direction(int step) { return {std::cos(step * angle_step), std::sin(step * angle_step)}; }

struct Bore {
  Vec2 centre;
  double radius;
  double countersink = 0;  // its depth, at 45 degrees
};

class FlatPattern {
 public:
  /// Outlines are convex and anticlockwise. Pieces that share corners are joined.
  void add(const std::vector<Vec2>& outline) {
    for (std::size_t i = 2; i < outline.size(); ++i)
      triangles_.push_back({vertex(outline[0]), vertex(outline[i - 1]), vertex(outline[i])});
  }

  // Each side is joined to the point of the bore that faces it, and each corner to the arc between two such points.
  void add(const std::vector<Vec2>& outline, const Bore& bore) {
    constexpr int steps = 4 * steps_per_quarter;
    const auto corner = [&](std::size_t i) { return outline[i % outline.size()]; };
    const auto facing = [&](std::size_t side) {
      const Vec2 along = corner(side + 1) - corner(side);
      return static_cast<int>(std::floor(std::atan2(-along.x(), along.y()) / angle_step + 0.25) + steps) % steps;
    };
    const auto rim = [&](int step) {
      return vertex(bore.centre + bore.radius * direction(step % steps), bore.countersink * direction(step % steps));
    };
    for (std::size_t side = 0; side < outline.size(); ++side) {
      const int end = vertex(corner(side + 1));
      triangles_.push_back({vertex(corner(side)), end, rim(facing(side))});
      for (int step = facing(side); step != facing(side + 1); step = (step + 1) % steps)
        triangles_.push_back({rim(step), end, rim(step + 1)});
    }
  }

  /// `place` takes a point of the pattern and a height in the sheet to space, and keeps the handedness.
  Scan solid(double thickness, const std::function<Vec3(const Vec2&, double)>& place) const {
    Scan mesh;
    std::vector<std::vector<int>> columns;  // the vertices over each point, from the bottom up
    for (const auto& [point, flare] : points_) {
      std::vector<Vec3> column{place(point, 0), place(point + flare, thickness)};
      if (!flare.isZero()) column.insert(column.begin() + 1, place(point, thickness - flare.norm()));
      columns.emplace_back();
      for (const Vec3& position : column) {
        columns.back().push_back(static_cast<int>(mesh.points.size()));
        mesh.points.push_back(position);
      }
    }
    std::set<std::pair<int, int>> sides;
    for (const auto& [a, b, c] : triangles_) {
      mesh.triangles.push_back({columns[a].back(), columns[b].back(), columns[c].back()});
      mesh.triangles.push_back({columns[c][0], columns[b][0], columns[a][0]});
      sides.insert({{a, b}, {b, c}, {c, a}});
    }
    for (const auto& [a, b] : sides) {
      if (sides.contains({b, a})) continue;
      for (std::size_t level = 1; level < columns[a].size(); ++level) {
        mesh.triangles.push_back({columns[a][level - 1], columns[b][level - 1], columns[b][level]});
        mesh.triangles.push_back({columns[a][level - 1], columns[b][level], columns[a][level]});
      }
    }
    return mesh;
  }

 private:
  int vertex(const Vec2& point, const Vec2& flare = Vec2::Zero()) {
    const auto [entry, added] =
        indices_.try_emplace({std::llround(1e6 * point.x()), std::llround(1e6 * point.y())}, points_.size());
    if (added) points_.emplace_back(point, flare);
    return entry->second;
  }

  std::vector<std::pair<Vec2, Vec2>> points_;  // each with how far it moves at the top of a countersink
  std::map<std::pair<long long, long long>, int> indices_;
  std::vector<Triangle> triangles_;
};

void add_arc(const Vec2& centre, double radius, int first_quarter, int quarters, std::vector<Vec2>& outline) {
  for (int step = 0; step <= quarters * steps_per_quarter; ++step)
    outline.push_back(centre + radius * direction(first_quarter * steps_per_quarter + step));
}

std::vector<Vec2> rectangle(const Vec2& low, const Vec2& high) {
  return {low, {high.x(), low.y()}, high, {low.x(), high.y()}};
}

}  // namespace

Scan bracket() {
  constexpr double thickness = 5, bend_radius = 6, half_width = 20, corner = 8, foot_length = 45, bore_height = 30;
  constexpr double bend_length = quarter_turn;  // the pattern's x is the angle there
  FlatPattern pattern;

  std::vector<Vec2> foot{{0, -half_width}, {0, half_width}};
  add_arc({corner - foot_length, half_width - corner}, corner, 1, 1, foot);
  add_arc({corner - foot_length, corner - half_width}, corner, 2, 1, foot);
  pattern.add(foot, {{-foot_length / 2, 0}, 4.5, 3});

  for (int step = 0; step < steps_per_quarter; ++step)
    pattern.add(rectangle({step * angle_step, -half_width}, {(step + 1) * angle_step, half_width}));

  std::vector<Vec2> upright{{bend_length, half_width}, {bend_length, -half_width}};
  add_arc({bend_length + bore_height, 0}, half_width, 3, 2, upright);
  pattern.add(upright, {{bend_length + bore_height, 0}, 10});

  return pattern.solid(thickness, [&](const Vec2& point, double height) {
    const double angle = std::clamp(point.x(), 0.0, bend_length), radius = bend_radius + thickness - height;
    const double straight = point.x() - angle;
    return Vec3(radius * std::sin(angle) + straight * std::cos(angle), point.y(),
                bend_radius + thickness - radius * std::cos(angle) + straight * std::sin(angle));
  });
}

Scan perforated_plate(std::size_t holes) {
  constexpr double pitch = 10;
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(std::max<std::size_t>(holes, 1))));
  FlatPattern pattern;
  for (std::size_t cell = 0; cell < holes || cell % columns > 0; ++cell) {
    const std::size_t row = cell / columns;
    const Vec2 centre = pitch * Vec2(cell % columns, row), half = Vec2::Constant(pitch / 2);
    if (cell < holes)
      pattern.add(rectangle(centre - half, centre + half), {centre, 3});
    else
      pattern.add(rectangle(centre - half, centre + half));
  }
  return pattern.solid(4, [](const Vec2& point, double height) { return Vec3(point.x(), point.y(), height); });
}

}  // namespace nurbify::examples
