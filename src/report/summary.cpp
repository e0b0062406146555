#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/words.h"
#include "nurbify/report.h"
#include "report/facts.h"

namespace nurbify {
namespace {

std::string row(std::string_view label, std::string_view text) { return fmt::format("{:<11}{}\n", label, text); }

std::string rows(std::string_view label, const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text += row(text.empty() ? label : "", sentence);
  return text;
}

std::string origin_row(const std::optional<RigidMotion>& transform) {
  if (!transform) return "";
  const Vec3 origin = Vec3::Zero() - transform->topLeftCorner<3, 3>().transpose() * transform->topRightCorner<3, 1>();
  return row("Origin", fmt::format("at ({:.12g}, {:.12g}, {:.12g}) of the scan", origin.x(), origin.y(), origin.z()));
}

std::string axes_row(const std::optional<RigidMotion>& transform) {
  if (!transform || transform->topLeftCorner<3, 3>().isIdentity(0)) return "";
  const auto along = [&](int axis) {
    const RigidMotion& motion = *transform;
    return fmt::format("({:.6f}, {:.6f}, {:.6f})", motion(axis, 0), motion(axis, 1), motion(axis, 2));
  };
  return row("Axes", fmt::format("Z along {} and X along {} of the scan", along(2), along(0)));
}

std::string rounding_rows(const FitResult& result) {
  std::vector<std::string> changes;
  changes.reserve(result.roundings.size());
  for (const auto& [what, faces, measured, nominal] : result.roundings)
    changes.push_back(fmt::format("{} {:.10g} {}, measured {:.6g} ({} {})", what, nominal,
                                  what == "angle" ? "degrees" : name_of(result.model.unit), measured,
                                  faces.size() == 1 ? "face" : "faces", fmt::join(faces, ", ")));
  return rows("Rounded", changes);
}

std::string describe(const BodyReport& body, bool is_cavity) {
  if (is_cavity) return fmt::format("cavity of {}", counted(body.faces, "face"));
  if (body.shape == Shape::part)
    return fmt::format("{} part of {}", body.closed ? "solid" : "open", counted(body.faces, "face"));
  if (body.shape == Shape::loft) return fmt::format("loft of {}", counted(body.faces, "face"));
  if (body.shape == Shape::wall) return fmt::format("solid wall of {}", counted(body.faces, "face"));
  if (body.shape == Shape::network)
    return fmt::format("{} of {}, {} layout", body.closed ? "closed network" : "open network",
                       counted(body.faces, "patch", "patches"), name_of(*body.layout));
  return fmt::format("{}, {} parameterization", body.shape == Shape::tube ? "periodic tube" : "one patch",
                     name_of(*body.parameterization));
}

std::string describe(const Model& model) {
  const ModelFacts facts = facts_of(model);
  std::string text = counted(model.faces.size(), "face");
  for (int type = 0; type < facts.exact_faces.size(); ++type) {
    const std::string_view name = name_of(static_cast<SurfaceType>(type));
    if (facts.exact_faces[type] > 0)
      text += ", " + counted(facts.exact_faces[type], name, name == "torus" ? "tori" : "");
  }
  if (facts.control_points > 0) text += ", " + counted(facts.control_points, "control point");
  if (model.faces.size() == 1 && facts.control_points > 0) {
    const Surface& surface = model.faces[0].surface;
    text += fmt::format(" ({} x {}, degree {} x {})", surface.u.distinct_count(), surface.v.distinct_count(),
                        surface.u.degree, surface.v.degree);
  }
  if (facts.holes > 0) text += ", " + counted(facts.holes, "hole");
  if (facts.crease_edges > 0) text += ", " + counted(facts.crease_edges, "sharp edge");
  return text;
}

template <class Result>
std::string deviation_rows(const Result& result) {
  const std::string_view unit = name_of(result.model.unit);
  const Deviation& deviation = result.deviation;
  std::string text = row("Deviation", fmt::format("mean {:.3g}, RMS {:.3g}, max {:.3g} {}", deviation.mean,
                                                  deviation.rms, deviation.max, unit));
  if constexpr (std::is_same_v<Result, FitResult>)
    if (result.max_from_mesh)
      text += row("", fmt::format("from the model to the triangles: max {:.3g} {}", *result.max_from_mesh, unit));
  // Rounded down, so that a miss never reads as 99.00% or 100.00%.
  text +=
      row("Tolerance", fmt::format("{}: {:.2f}% of points within {:.3g} {}", result.tolerance_met ? "met" : "MISSED",
                                   std::floor(100 * deviation.within_pct + 1e-9) / 100, result.tolerance, unit));
  return text;
}

}  // namespace

std::string summary(const FitResult& result) {
  constexpr std::size_t most_bodies_listed = 6;
  const std::string_view unit = name_of(result.model.unit);
  std::string text =
      row("Scan", fmt::format("{}, diagonal {:.4g} {}, noise about {:.2g} {}", counted(result.points, "point"),
                              result.diagonal, unit, result.noise, unit));
  text += rows("Reading", result.reading) + origin_row(result.transform) + axes_row(result.transform) +
          rows("Recognised", result.recognised) + rows("Cleaning", result.cleaning);
  for (std::size_t i = 0; i < std::min(result.bodies.size(), most_bodies_listed); ++i)
    text += row(result.bodies.size() == 1 ? "Shape" : fmt::format("Body {}", i + 1),
                describe(result.bodies[i], std::ranges::count(result.cavities, i) > 0));
  if (result.bodies.size() > most_bodies_listed)
    text += row("", fmt::format("and {} smaller", result.bodies.size() - most_bodies_listed));
  text += row("Model", describe(result.model));
  if (result.least_radius) text += row("", fmt::format("least radius {:.3g} {}", *result.least_radius, unit));
  if (const auto& plane = result.symmetry_plane)
    text += row("Symmetry", fmt::format("about the plane {:.6f},{:.6f},{:.6f},{:.9g} of the scan", plane->normal.x(),
                                        plane->normal.y(), plane->normal.z(), plane->offset));
  return text + rounding_rows(result) + deviation_rows(result);
}

std::string summary(const CompareResult& result) {
  return row("Scan", fmt::format("{}, diagonal {:.4g} {}", counted(result.signed_distances.size(), "point"),
                                 result.diagonal, name_of(result.model.unit))) +
         rows("Reading", result.reading) + origin_row(result.transform) + axes_row(result.transform) +
         row("Model", counted(result.model.faces.size(), "face")) + deviation_rows(result);
}

std::string summary(const CleanResult& result) {
  std::string text = rows("Reading", result.reading) + row("Noise", fmt::format("about {:.2g}", result.noise));
  text += result.cleaning.empty() ? row("Cleaning", "nothing was changed") : rows("Cleaning", result.cleaning);
  if (result.radius > 0) text += row("Radius", fmt::format("{:.3g}", result.radius));
  return text + row("Result", counted(result.scan.points.size(), "point") + ", " +
                                  counted(result.scan.triangles.size(), "triangle"));
}

std::string summary(const ScanFile& file) {
  const ScanFacts facts = facts_of(file.scan);
  const auto corner = [](const Vec3& point) {
    return fmt::format("({:.8g}, {:.8g}, {:.8g})", point.x(), point.y(), point.z());
  };
  const Vec3 size = facts.box.sizes();
  std::string text = row("Format", file.format) + rows("Reading", file.reading);
  if (file.unit) text += row("Unit", name_of(*file.unit));
  text +=
      row("Points", fmt::format("{}{}", file.scan.points.size(), file.scan.normals.empty() ? "" : ", with normals"));
  text += row("Triangles", std::to_string(file.scan.triangles.size()));
  text +=
      row("Size", fmt::format("{:.6g} x {:.6g} x {:.6g}, diagonal {:.6g}", size.x(), size.y(), size.z(), size.norm()));
  text += row("Bounds", corner(facts.box.min()) + " to " + corner(facts.box.max()));
  if (!facts.mesh) return text;
  const ScanFacts::Mesh& mesh = *facts.mesh;
  std::string topology = counted(mesh.bodies, "body", "bodies") + ", ";
  if (mesh.borders) {
    topology +=
        (*mesh.borders == 0 ? "closed" : counted(*mesh.borders, "border")) + ", " + counted(*mesh.handles, "handle");
  } else if (mesh.non_manifold_edges + mesh.non_manifold_vertices == 0) {
    topology += "one-sided";
  } else {
    topology += "non-manifold at " + counted(mesh.non_manifold_edges, "edge") + " and " +
                counted(mesh.non_manifold_vertices, "vertex", "vertices");
  }
  return text + row("Topology", topology);
}

std::string summary(const ParameterizeResult& result) {
  return row("Points", std::to_string(result.uv.size())) + rows("Reading", result.reading) +
         row("Method", fmt::format("{}{}", name_of(result.method), result.periodic ? ", periodic in u" : ""));
}

}  // namespace nurbify
