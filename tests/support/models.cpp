#include "support/models.h"

#include "brep/trim_loops.h"
#include "spline/change_basis.h"
#include "spline/control_net.h"
#include "spline/sides.h"
#include "support/richer_basis.h"

namespace nurbify::models {
namespace {

// Joins the sides that have the same ends and middle, and gives every other face more knots.
Model network(std::vector<Face> faces) {
  Model model{std::move(faces)};
  const auto side_point = [&](int i, double t) {
    return evaluate(model.faces[i / 4].surface, from_side_frame(i % 4, {t, 0}));
  };
  std::vector<std::array<Vec3, 2>> marks;
  for (int i = 0; i < 4 * model.faces.size(); ++i) marks.push_back({side_point(i, 0.25), side_point(i, 0.75)});
  for (int a = 0; a < marks.size(); ++a)
    for (int b = 0; b < a; ++b)
      if (marks[a][0].isApprox(marks[b][1], 1e-9) && marks[a][1].isApprox(marks[b][0], 1e-9))
        model.seams.push_back({{a / 4, a % 4}, {b / 4, b % 4}, true});
  const double added[] = {0.1, 0.7};
  for (std::size_t i = 0; i < model.faces.size(); i += 2)
    model.faces[i].surface = insert_knots(model.faces[i].surface, added, {added, 1});
  return model;
}

Face part_of(const shapes::Shape& shape, const Vec2& cell, const Vec2& cells, int spans) {
  const auto part = [&](double u, double v) { return shape((cell.x() + u) / cells.x(), (cell.y() + v) / cells.y()); };
  return {surface_near(part, uniform_knots(3, spans), uniform_knots(3, spans))};
}

}  // namespace

Surface surface_near(const shapes::Shape& shape, const Knots& u, const Knots& v) {
  Surface surface{u, v};
  for (int i = 0; i < u.count(); ++i)
    for (int j = 0; j < v.count(); ++j)
      surface.points.push_back(shape(greville(u, i % u.distinct_count()), greville(v, j)));
  return surface;
}

TrimLoop ellipse(const Vec2& centre, const Vec2& radii, bool hole) {
  TrimLoop loop;
  for (const double half : {1, -1}) {
    Curve2 curve{knots_from_breaks(3, {0, 1}), {}, {1, 1.0 / 3, 1.0 / 3, 1}};
    for (const Vec2& point : {Vec2(1, 0), Vec2(1, 2), Vec2(-1, 2), Vec2(-1, 0)})
      curve.points.emplace_back(centre + half * point.cwiseProduct(radii).cwiseProduct(Vec2(1, hole ? -1 : 1)));
    loop.push_back(curve);
  }
  return loop;
}

Curve2 curve_near(const std::function<Vec2(double)>& path, int spans) {
  Curve2 curve{uniform_knots(3, spans)};
  for (int i = 0; i < curve.knots.count(); ++i) curve.points.push_back(path(greville(curve.knots, i)));
  return curve;
}

std::vector<Curve3> side_curves(const shapes::Shape& shape) {
  std::vector<Curve3> curves;
  for (int side = 0; side < 4; ++side) {
    Curve3& curve = curves.emplace_back(Curve3{uniform_knots(1, 100)});
    for (int k = 0; k <= 100; ++k) {
      const Vec2 uv = from_side_frame(side, {k / 100.0, 0});
      curve.points.push_back(shape(uv.x(), uv.y()));
    }
  }
  return curves;
}

Model trimmed_sheet() {
  const Curve2 wave = curve_near([](double t) { return Vec2(0.1 + 0.8 * t, 0.1 + 0.05 * std::sin(7 * pi * t)); }, 40);
  const Curve2 arch = curve_near([](double t) { return Vec2(0.9 - 0.8 * t, 0.7 + 0.25 * std::sin(pi * t)); }, 9);
  const TrimLoop outline{wave, straight_line(wave.points.back(), arch.points[0]), arch,
                         straight_line(arch.points.back(), wave.points[0])};
  return {{{surface_near(shapes::sheet, uniform_knots(3, 16), uniform_knots(3, 11)),
            {outline, ellipse({0.35, 0.5}, {0.1, 0.2}, true), ellipse({0.7, 0.4}, {0.01, 0.015}, true)}}}};
}

Model tube(Tube kind) {
  Face face{surface_near(shapes::vase, uniform_knots(3, 14, true), uniform_knots(3, 9))};
  if (kind == Tube::untrimmed) return {{face}};
  const auto wavy = [](double t) { return Vec2(0.3 + t, 0.1 + 0.05 * std::sin(6 * pi * t)); };
  const auto hooked = [](double t) { return Vec2(t + 0.2 * std::sin(8 * pi * t), 0.15 + 0.1 * std::sin(8 * pi * t)); };
  const auto upper = [](double t) { return Vec2(-t, 0.9 + 0.04 * std::cos(4 * pi * t)); };
  face.loops = {{kind == Tube::hooked_rim ? curve_near(hooked, 96) : curve_near(wavy, 30)}, {curve_near(upper, 20)}};
  if (kind == Tube::hole_across_start || kind == Tube::hooked_rim)
    face.loops.push_back(ellipse({0.02, 0.5}, {0.1, 0.1}, true));
  if (kind == Tube::hole_across_start) face.loops.push_back(ellipse({2.6, 0.6}, {0.05, 0.1}, true));
  for (int i = 0; kind == Tube::ring_of_holes && i < 4; ++i)
    face.loops.push_back(ellipse({0.25 * i, 0.35 + 0.3 * (i % 2)}, {0.2, 0.08}, true));
  return {{face}};
}

Model ball(double radius, int n, int spans) {
  std::vector<Face> faces;
  for (int side = 0; side < 6; ++side) {
    const double sign = side < 3 ? 1 : -1;
    const auto shape = [&](double u, double v) -> Vec3 {
      const Vec3 on_cube = sign * Vec3::Unit(side % 3) + sign * (2 * u - 1) * Vec3::Unit((side + 1) % 3) +
                           (2 * v - 1) * Vec3::Unit((side + 2) % 3);
      return radius * on_cube.normalized();
    };
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j) faces.push_back(part_of(shape, Vec2(i, j), Vec2(n, n), spans));
  }
  return network(std::move(faces));
}

Model ring(int around, int across) {
  std::vector<Face> faces;
  for (int i = 0; i < around; ++i)
    for (int j = 0; j < across; ++j) faces.push_back(part_of(shapes::torus, Vec2(i, j), Vec2(around, across), 4));
  return network(std::move(faces));
}

Model inside_out(Model model) {
  for (Face& face : model.faces) face.surface = transposed(face.surface);
  for (Seam& seam : model.seams)
    for (FaceSide* end : {&seam.a, &seam.b}) end->side = 3 - end->side;
  return model;
}

Model transformed(Model model, const Eigen::Affine3d& transform) {
  for (Face& face : model.faces)
    for (Vec3& point : face.surface.points) point = transform * point;
  return model;
}

Model joined(Model first, const Model& second) {
  const int offset = static_cast<int>(first.faces.size());
  first.faces.insert(first.faces.end(), second.faces.begin(), second.faces.end());
  for (Seam seam : second.seams) {
    seam.a.face += offset;
    seam.b.face += offset;
    first.seams.push_back(seam);
  }
  return first;
}

}  // namespace nurbify::models
