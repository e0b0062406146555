#include <nlohmann/json.hpp>

#include "nurbify/report.h"
#include "report/attempts.h"
#include "report/facts.h"

namespace nurbify {
namespace {

using Json = nlohmann::ordered_json;

// Warnings quote files, whose bytes need not be UTF-8.
std::string text_of(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

Json triple_of(const Vec3& vector) { return Json{vector.x(), vector.y(), vector.z()}; }

double in_thousandths(double value) { return std::round(1000 * value) / 1000; }

Json method_of(const BodyReport& body) {
  Json json{{"shape", name_of(body.shape)}};
  if (body.parameterization) json["parameterization"] = name_of(*body.parameterization);
  if (body.layout) json["layout"] = name_of(*body.layout);
  return json;
}

template <class Result>
Json deviation_of(const Result& result) {
  const Deviation& deviation = result.deviation;
  return {{"tolerance", result.tolerance},
          {"tolerance_met", result.tolerance_met},
          {"within_pct", deviation.within_pct},
          {"mean", deviation.mean},
          {"rms", deviation.rms},
          {"max", deviation.max},
          {"needed_tolerance", deviation.needed_tolerance}};
}

Json json_of(const Feature& feature) {
  Json json{{"face", feature.face},
            {"type", name_of(feature.type)},
            {"origin", triple_of(feature.origin)},
            {"axis", triple_of(feature.axis)}};
  for (const auto& [key, value] : {std::pair("radius", feature.radius),
                                   {"minor_radius", feature.minor_radius},
                                   {"half_angle", feature.half_angle}})
    if (value > 0) json[key] = value;
  json.update({{"area", feature.area}, {"rms", feature.rms}, {"max", feature.max}, {"form_error", feature.form_error}});
  return json;
}

Json seconds_of(const std::vector<std::pair<std::string, double>>& stages) {
  Json json = Json::object();
  for (const auto& [stage, seconds] : stages) json[stage] = in_thousandths(seconds);
  return json;
}

Json attempts_of(const FitResult& result) {
  Json list = Json::array();
  for (const AttemptReport& attempt : result.attempts) {
    Json json{{"body", attempt.body}, {"method", attempt.method}, {"kept", attempt.kept}};
    if (!attempt.kept) json["reason"] = attempt.reason;
    json.update({{"seconds", in_thousandths(attempt.seconds)},
                 {"time_pct", in_thousandths(time_pct(attempt, result))},
                 {"budget_pct", in_thousandths(attempt.budget_pct)}});
    list.push_back(std::move(json));
  }
  return list;
}

// Adds what only some files and options give.
template <class Result>
std::string text_of(Json json, const Result& result) {
  if constexpr (requires { result.transform; })
    if (result.transform) json["transform"] = std::vector(result.transform->data(), result.transform->data() + 16);
  if (!result.reading.empty()) json["reading"] = result.reading;
  return text_of(json);
}

}  // namespace

std::string to_json(const FitResult& result) {
  const ModelFacts facts = facts_of(result.model);
  Json json{{"points", result.points},
            {"points_used", result.points_used},
            {"diagonal", result.diagonal},
            {"noise", result.noise},
            {"units", name_of(result.model.unit)}};
  if (!result.bodies.empty()) json.update(method_of(result.bodies.front()));
  json.update({{"faces", result.model.faces.size()},
               {"control_points", facts.control_points},
               {"crease_edges", facts.crease_edges},
               {"irregular_nodes_pct", facts.irregular_nodes_pct}});
  json.update(deviation_of(result));
  json.update({{"parametric_mean", result.parametric_mean},
               {"bodies", Json::array()},
               {"seconds", seconds_of(result.seconds)},
               {"cleaning", result.cleaning},
               {"warnings", result.warnings}});
  for (const BodyReport& body : result.bodies) {
    json["bodies"].push_back(method_of(body));
    json["bodies"].back().update({{"faces", body.faces}, {"closed", body.closed}, {"cavity", false}});
  }
  for (const int body : result.cavities) json["bodies"][body]["cavity"] = true;
  json["recognised"] = result.recognised;
  json["attempts"] = attempts_of(result);
  json["budget_spent"] = result.budget_spent;
  if (result.max_from_mesh) json["max_from_mesh"] = *result.max_from_mesh;
  json.update({{"analytic_area_pct", result.analytic_area_pct}, {"features", Json::array()}});
  for (const Feature& feature : result.features) json["features"].push_back(json_of(feature));
  json["roundings"] = Json::array();
  for (const auto& [what, faces, measured, nominal] : result.roundings)
    json["roundings"].push_back({{"what", what}, {"faces", faces}, {"measured", measured}, {"nominal", nominal}});
  if (const auto& plane = result.symmetry_plane)
    json["symmetry_plane"] = {plane->normal.x(), plane->normal.y(), plane->normal.z(), plane->offset};
  if (result.least_radius) json["least_radius"] = *result.least_radius;
  if (!result.advice.empty()) json["advice"] = result.advice;
  return text_of(json, result);
}

std::string to_json(const CompareResult& result) {
  Json json{{"points", result.signed_distances.size()},
            {"diagonal", result.diagonal},
            {"units", name_of(result.model.unit)},
            {"faces", result.model.faces.size()}};
  json.update(deviation_of(result));
  json.update({{"seconds", seconds_of(result.seconds)}, {"warnings", result.warnings}});
  Json& faces = json["face_deviations"] = Json::array();
  for (const auto& [face, points, mean, farthest, rms, within_pct] : result.face_deviations)
    faces.push_back({{"face", face},
                     {"points", points},
                     {"mean", mean},
                     {"farthest", farthest},
                     {"rms", rms},
                     {"within_pct", within_pct}});
  return text_of(json, result);
}

std::string to_json(const ParameterizeResult& result) {
  return text_of({{"points", result.uv.size()},
                  {"parameterization", name_of(result.method)},
                  {"periodic", result.periodic},
                  {"warnings", result.warnings}},
                 result);
}

std::string to_json(const CleanResult& result) {
  return text_of({{"points", result.scan.points.size()},
                  {"triangles", result.scan.triangles.size()},
                  {"diagonal", diagonal(result.scan)},
                  {"noise", result.noise},
                  {"radius", result.radius},
                  {"cleaning", result.cleaning},
                  {"warnings", result.warnings}},
                 result);
}

std::string to_json(const ScanFile& file) {
  const ScanFacts facts = facts_of(file.scan);
  Json json{{"format", file.format},
            {"points", file.scan.points.size()},
            {"triangles", file.scan.triangles.size()},
            {"normals", !file.scan.normals.empty()},
            {"diagonal", facts.box.diagonal().norm()},
            {"box_min", triple_of(facts.box.min())},
            {"box_max", triple_of(facts.box.max())}};
  if (facts.mesh) {
    json.update({{"bodies", facts.mesh->bodies},
                 {"non_manifold_edges", facts.mesh->non_manifold_edges},
                 {"non_manifold_vertices", facts.mesh->non_manifold_vertices}});
    if (facts.mesh->borders) json.update({{"borders", *facts.mesh->borders}, {"handles", *facts.mesh->handles}});
  }
  json["warnings"] = file.warnings;
  if (file.unit) json["units"] = name_of(*file.unit);
  return text_of(json, file);
}

}  // namespace nurbify
