#include "nurbify/feature_table.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "analytic/surfaces.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

// A face that goes round its axis is cut open, and has both sides of the cut.
bool goes_round(const Face& face) {
  std::set<int> seen;
  for (const std::vector<EdgeUse>& loop : face.edges)
    for (const EdgeUse& use : loop)
      if (use.edge >= 0 && !seen.insert(use.edge).second) return true;
  return false;
}

// Of the face's region in the (u, v) plane, by the shoelace formula.
Vec2 chart_centroid(const Face& face) {
  constexpr int chords = 64;
  Vec2 moment = Vec2::Zero();
  double area = 0;
  for (const TrimLoop& loop : face.loops) {
    for (const Curve2& curve : loop) {
      Vec2 from = evaluate(curve, curve.knots.start());
      for (int i = 1; i <= chords; ++i) {
        const Vec2 to = evaluate(curve, std::lerp(curve.knots.start(), curve.knots.end(), 1.0 * i / chords));
        area += cross(from, to);
        moment += cross(from, to) * (from + to) / 3;
        from = to;
      }
    }
  }
  return area == 0 ? Vec2::Zero() : Vec2(moment / area);
}

Vec3 position_of(const Face& face) {
  const ExactSurface& exact = *face.exact;
  if (is_angle(exact, 1)) return exact.origin;
  const Vec3 point = point_at(exact, chart_centroid(face));
  return is_plane(exact) ? point : Vec3(exact.origin + (point - exact.origin).dot(exact.axis) * exact.axis);
}

FeatureRow row_of(const Feature& feature, const Face& face, int decimals) {
  FeatureRow row{.face = feature.face,
                 .type = std::string(name_of(feature.type)),
                 .position = position_of(face),
                 .axis = feature.axis,
                 .area = feature.area,
                 .rms = feature.rms,
                 .form_error = feature.form_error};
  if (feature.type == SurfaceType::plane) return row;
  if (feature.type == SurfaceType::cone) {
    row.angle = 2 * feature.half_angle;
    row.size = fmt::format("{:.1f} deg", *row.angle);
    return row;
  }
  row.diameter = 2 * feature.radius;
  if (feature.type == SurfaceType::torus) row.minor_radius = feature.minor_radius;
  if (feature.type == SurfaceType::cylinder && goes_round(face)) {
    row.type = face.exact->hollow ? "hole" : "shaft";
    row.size = fmt::format("{:.{}f}", *row.diameter, decimals);
  } else {
    row.size = fmt::format("R{:.{}f}", row.minor_radius.value_or(feature.radius), decimals);
  }
  return row;
}

// Holes are equal if their sizes read alike.
void group_holes(std::vector<FeatureRow>& rows) {
  std::map<std::string, int> counts;
  for (const FeatureRow& row : rows)
    if (row.type == "hole") ++counts[row.size];
  for (FeatureRow& row : rows) {
    if (row.type != "hole") continue;
    row.count = counts[row.size];
    if (row.count > 1) row.size = fmt::format("{} x {}", row.count, row.size);
  }
}

std::pair<long, double> rank_of(const FeatureRow& row) {
  constexpr std::array<std::string_view, 6> types{"hole", "shaft", "cylinder", "cone", "sphere", "torus"};
  return {std::find(types.begin(), types.end(), row.type) - types.begin(),
          -row.diameter.value_or(row.angle.value_or(row.area))};
}

std::string csv_of(const std::vector<FeatureRow>& rows) {
  std::string text =
      "face,type,size,count,diameter,minor_radius,angle,x,y,z,axis_x,axis_y,axis_z,area,rms,form_error\n";
  for (const FeatureRow& row : rows) {
    text += fmt::format("{},{},{},{}", row.face, row.type, row.size, row.count);
    const auto add = [&](const std::optional<double>& value) {
      text += value ? fmt::format(",{:.12g}", *value + 0.0) : ",";  // the sum has no minus zero
    };
    for (const std::optional<double>& value : {row.diameter, row.minor_radius, row.angle}) add(value);
    for (const Vec3& vector : {row.position, row.axis})
      for (const double value : vector) add(value);
    for (const double value : {row.area, row.rms, row.form_error}) add(value);
    text += '\n';
  }
  return text;
}

}  // namespace

FeatureTable feature_table(const FitResult& result) {
  // Hundredths, for a part from 30 to 300 across.
  const int decimals = static_cast<int>(std::clamp(3 - std::floor(std::log10(result.diagonal / 3)), 0.0, 12.0));
  const std::vector<Face>& faces = result.model.faces;
  FeatureTable table;
  for (const Feature& feature : result.features) {
    if (feature.face < 0 || feature.face >= faces.size() || !faces[feature.face].exact)
      throw InputError("the features are those of another model");
    table.rows.push_back(row_of(feature, faces[feature.face], decimals));
  }
  group_holes(table.rows);
  std::stable_sort(table.rows.begin(), table.rows.end(),
                   [](const FeatureRow& a, const FeatureRow& b) { return rank_of(a) < rank_of(b); });
  table.csv = csv_of(table.rows);
  return table;
}

}  // namespace nurbify
