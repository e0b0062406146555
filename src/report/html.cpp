// The page is fixed text, which the build assembles from src/report/page/ and three.js. Here its data are added: words
// as escaped text, and numbers as little-endian arrays in base 64, relative to the model's centre.
#include <fmt/format.h>

#include <cstdint>

#include "brep/measures.h"
#include "core/parallel.h"
#include "nurbify/feature_table.h"
#include "nurbify/report.h"
#include "report/deviation_map.h"
#include "scan/motion.h"
#include "spline/knots.h"

namespace nurbify {

extern const std::string_view report_page;

namespace {

// With the points that are shown, these keep the page under 20 MB.
constexpr std::size_t mesh_vertices = 80'000, most_control_points = 200'000;
constexpr int colour_steps = 400;
constexpr std::string_view data_marker = "<!-- data -->";

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    std::uint32_t group = 0;
    for (std::size_t k = 0; k < count; ++k) group |= static_cast<unsigned char>(bytes[first + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k <= count; ++k) text[first / 3 * 4 + k] = digits[group >> (18 - 6 * k) & 63];
  }
  return text;
}

// Elements that the page's scripts find by name. Even words go in base 64, so nothing of the user's can be markup.
class PageData {
 public:
  explicit PageData(const Vec3& centre) : centre_(centre) { add("centre", std::vector(centre.begin(), centre.end())); }

  void add_text(std::string_view name, std::string_view bytes) {
    html_ += fmt::format("<script type=\"text/plain\" id=\"data-{}\">{}</script>\n", name, base64(bytes));
  }

  template <class T>
  void add(std::string_view name, const std::vector<T>& values) {
    add_text(name, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
  }

  /// Adds value_of(item) for each item.
  template <class Items, class ValueOf>
  void add(std::string_view name, const Items& items, const ValueOf& value_of) {
    std::vector<std::decay_t<decltype(value_of(items[0]))>> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(value_of(item));
    add(name, values);
  }

  Eigen::Vector3f centred(const Vec3& point) const { return (point - centre_).cast<float>(); }

  void add_points(std::string_view name, const std::vector<Vec3>& points) {
    add(name, points, [&](const Vec3& point) { return centred(point); });
  }

  const std::string& html() const { return html_; }

 private:
  Vec3 centre_;
  std::string html_;
};

void add_mesh(const DisplayMesh& mesh, PageData& data) {
  using Vertex = DisplayMesh::Vertex;
  data.add("vertices", mesh.vertices, [&](const Vertex& vertex) { return data.centred(vertex.point); });
  data.add("normals", mesh.vertices,
           [](const Vertex& vertex) { return (INT16_MAX * vertex.normal).cast<std::int16_t>().eval(); });
  data.add("mean", mesh.vertices, [](const Vertex& vertex) { return static_cast<float>(vertex.mean_curvature); });
  data.add("gaussian", mesh.vertices,
           [](const Vertex& vertex) { return static_cast<float>(vertex.gaussian_curvature); });
  data.add("vertex-faces", mesh.vertices, [](const Vertex& vertex) { return vertex.place.face; });
  data.add("triangles", mesh.triangles);
  data.add_points("seams", mesh.seams);
  data.add_points("creases", mesh.creases);
  data.add_points("borders", mesh.borders);
}

// With the domain as the unit square.
void add_chart(const Surface& surface, const DisplayMesh& mesh, PageData& data) {
  const auto share = [](const Knots& knots, double t) {
    return static_cast<float>((t - knots.start()) / (knots.end() - knots.start()));
  };
  const auto in_square = [&](const Vec2& uv) {
    return Eigen::Vector3f(share(surface.u, uv.x()), share(surface.v, uv.y()), 0);
  };
  data.add("chart-vertices", mesh.vertices, [&](const auto& vertex) { return in_square(vertex.place.uv); });
  data.add("chart-trims", mesh.borders_in_chart, in_square);
  data.add("chart-u", breakpoints(surface.u), [&](double u) { return share(surface.u, u); });
  data.add("chart-v", breakpoints(surface.v), [&](double v) { return share(surface.v, v); });
}

void add_nets(const Model& model, PageData& data) {
  std::vector<Vec3> points;
  for (const Face& face : model.faces)
    if (!face.exact) points.insert(points.end(), face.surface.points.begin(), face.surface.points.end());
  if (points.size() > most_control_points) return;
  data.add_points("net-points", points);
  data.add("net-sizes", model.faces, [](const Face& face) {
    return face.exact ? std::array{0, 0} : std::array{face.surface.u.count(), face.surface.v.count()};
  });
}

// 0 is a spline, and the exact types follow in the order of their names.
void add_face_types(const Model& model, PageData& data) {
  data.add_text("type-names", "spline, " + names_of<SurfaceType>());
  data.add("face-types", model.faces, [](const Face& face) {
    return static_cast<std::uint8_t>(face.exact ? 1 + static_cast<int>(face.exact->type) : 0);
  });
}

void add_deviation(const DisplayMesh& mesh, const ShownPoints& shown, double tolerance, PageData& data) {
  data.add_points("points", shown.points);
  data.add("sampled", std::vector{static_cast<int>(shown.sampled)});
  data.add("distances", shown.feet, [](const SignedFoot& foot) { return static_cast<float>(foot.distance); });
  data.add("point-normals", shown.feet,
           [](const SignedFoot& foot) { return (INT8_MAX * foot.normal).cast<std::int8_t>().eval(); });
  data.add("point-faces", shown.feet, [](const SignedFoot& foot) { return foot.face; });
  data.add("deviation", deviation_map(mesh, shown, tolerance), [](double value) { return static_cast<float>(value); });
  std::vector<std::array<unsigned char, 3>> colours(colour_steps);
  for (int i = 0; i < colour_steps; ++i)
    colours[i] = deviation_colour(deviation_colour_range * ((2 * i + 1.0) / colour_steps - 1));
  data.add("colours", colours);
  data.add("colour-range", std::vector{deviation_colour_range});
}

template <class Result>
std::string page_of(const Result& result, const std::vector<double>& distances, const Scan& scan,
                    const ReportOptions& options) {
  if (scan.points.empty() || scan.points.size() != distances.size())
    throw InputError("the result is that of another scan");
  const Progress progress([&](std::string_view) { return !options.progress || options.progress("making the report"); });
  const Model& model = result.model;
  const Brep brep = to_brep(model);
  PageData data(approximate_bounds(brep).center());
  data.add_text("title", options.title);
  data.add_text("command", options.command);
  data.add_text("figures", to_json(result));
  data.add_text("summary", summary(result));
  if constexpr (std::is_same_v<Result, FitResult>) data.add_text("features", feature_table(result).csv);
  const std::optional<Scan> placed = result.transform ? std::optional(moved(scan, *result.transform)) : std::nullopt;
  with_threads(options.threads, [&] {
    const ShownPoints shown = choose_shown_points(brep, placed ? *placed : scan, distances, result.tolerance, progress);
    const DisplayMesh mesh = display_mesh(brep, mesh_vertices);
    progress.report({});
    add_mesh(mesh, data);
    add_deviation(mesh, shown, result.tolerance, data);
    if (model.faces.size() == 1) add_chart(model.faces[0].surface, mesh, data);
  });
  add_nets(model, data);
  add_face_types(model, data);
  return std::string(report_page).replace(report_page.find(data_marker), data_marker.size(), data.html());
}

}  // namespace

std::string to_html(const FitResult& result, const Scan& scan, const ReportOptions& options) {
  return page_of(result, result.distances, scan, options);
}

std::string to_html(const CompareResult& result, const Scan& scan, const ReportOptions& options) {
  return page_of(result, result.signed_distances, scan, options);
}

}  // namespace nurbify
