// The 3D Manufacturing Format (3MF Consortium, Core Specification and Production Extension): a ZIP archive whose root
// model lists items to build. An item is an object, which is a mesh or a list of other objects, each with a transform.
// The production extension lets an object lie in another part of the archive.
#include <charconv>
#include <map>
#include <set>

#include "core/words.h"
#include "io/bytes/text.h"
#include "io/bytes/xml.h"
#include "io/bytes/zip_archive.h"
#include "io/formats.h"
#include "io/mesh/assembly.h"

namespace nurbify {
namespace {

struct FileUnit {
  std::string_view name;
  double millimetres;
  Unit nearest;   ///< of those that a model can have
  double factor;  ///< from the one to the other
};

constexpr FileUnit file_units[] = {{"millimeter", 1, Unit::millimetre, 1},  {"micron", 1e-3, Unit::millimetre, 1e-3},
                                   {"centimeter", 10, Unit::centimetre, 1}, {"inch", 25.4, Unit::inch, 1},
                                   {"foot", 304.8, Unit::inch, 12},         {"meter", 1000, Unit::metre, 1}};

FileUnit unit_of(pugi::xml_node model) {
  const std::string_view name = attribute_of(model, "unit");
  for (const FileUnit& unit : file_units)
    if (name.empty() || name == unit.name) return unit;
  throw FormatError("{} is not a unit of 3MF", quote(name));
}

FormatError encrypted() { return FormatError("encrypted 3MF (the secure content extension) is not read"); }

void check_extensions(pugi::xml_node model) {
  for (const std::string_view prefix : split_words(attribute_of(model, "requiredextensions"))) {
    std::string_view name = model.attribute(fmt::format("xmlns:{}", prefix).c_str()).value();
    if (const std::size_t at = name.find("/3dmanufacturing/"); at != name.npos) {
      name.remove_prefix(at + std::size("/3dmanufacturing"));
      name = name.substr(0, name.find('/'));
    }
    if (name == "securecontent") throw encrypted();
    if (name != "production" && name != "material" && name != "trianglesets")
      throw FormatError("the 3MF extension {} is not read; export plain meshes", quote(name.empty() ? prefix : name));
  }
}

// Twelve numbers: the rows of a matrix that takes row vectors.
Eigen::Affine3d transform_of(pugi::xml_node node) {
  Eigen::Affine3d transform = Eigen::Affine3d::Identity();
  const std::string_view text = attribute_of(node, "transform");
  const std::vector<std::string_view> words = split_words(text);
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::optional<double> number = parse_number(words[i]);
    if (!number || words.size() != 12) throw FormatError("its transform {} is not twelve numbers", quote(text));
    transform(i % 3, i / 3) = *number;
  }
  return transform;
}

std::string without_escapes(std::string_view path) {
  std::string plain;
  for (std::size_t i = 0; i < path.size(); ++i) {
    unsigned char code = 0;
    const char* digits = path.data() + i + 1;
    const bool escaped =
        path[i] == '%' && i + 2 < path.size() && std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += escaped ? static_cast<char>(code) : path[i];
    i += escaped ? 2 : 0;
  }
  return plain;
}

class Package {
 public:
  explicit Package(std::string_view bytes) : archive_(bytes) {}

  RawScan read(bool keep_numbers) {
    const std::string root = root_path();
    const pugi::xml_node model = model_in(root).node;
    unit_ = unit_of(model);
    find_slicer_volumes();
    Component build;
    for (const pugi::xml_node item : children_named(child_named(model, "build"), "item")) add_use(item, root, 0, build);
    if (build.uses.empty()) throw FormatError("its 3MF model lists nothing to build");
    const double factor = keep_numbers ? 1 : unit_.factor;
    for (Component::Use& use : build.uses) use.placement.prescale(factor);
    components_.push_back(std::move(build));
    RawScan scan = flatten(components_, static_cast<int>(components_.size()) - 1);
    scan.format = "3MF";
    if (factor == unit_.factor) scan.unit = unit_.nearest;
    if (factor != 1)
      scan.reading.push_back(
          fmt::format("converted its unit, the {}, to {}", unit_.name, factor < 1 ? "mm" : "inches"));
    if (left_out_ > 0)
      scan.warnings.push_back(fmt::format(
          "left out {}, such as supports, modifiers or negative volumes",
          counted(left_out_, "shape that is no part of the model", "shapes that are no part of the model")));
    return scan;
  }

 private:
  struct Part {
    std::string text;
    pugi::xml_document document;
  };
  struct ModelPart {
    pugi::xml_node node;
    std::map<std::string_view, pugi::xml_node> objects;
  };
  using Range = std::pair<std::int64_t, std::int64_t>;

  // Empty if the archive has no such part.
  pugi::xml_node xml_in(const std::string& path) {
    const std::string name = path.substr(path.starts_with('/'));
    std::optional<std::string> text = archive_.unpack(name);
    if (!text && !(text = archive_.unpack(without_escapes(name)))) return {};
    Part& part = *parts_.emplace_back(std::make_unique<Part>(Part{std::move(*text)}));
    part.document = parse_xml(part.text, "its part " + quote(name));
    return part.document.document_element();
  }

  std::string root_path() {
    std::string path = "/3D/3dmodel.model";
    for (const pugi::xml_node link : children_named(xml_in("_rels/.rels"), "Relationship")) {
      if (attribute_of(link, "Type").ends_with("/keystore")) throw encrypted();
      if (attribute_of(link, "Type").ends_with("/3dmodel")) path = attribute_of(link, "Target");
    }
    return path;
  }

  const ModelPart& model_in(const std::string& path) {
    const auto [entry, is_new] = models_.try_emplace(path);
    ModelPart& model = entry->second;
    if (!is_new) return model;
    model.node = xml_in(path);
    if (local_name(model.node.name()) != "model") throw FormatError("it lacks the 3MF model {}", quote(path));
    check_extensions(model.node);
    for (const pugi::xml_node object : children_named(child_named(model.node, "resources"), "object"))
      model.objects[attribute_of(object, "id")] = object;
    return model;
  }

  // Slicers store modifiers and the like as ordinary meshes, and say what they are only in files of their own.
  void find_slicer_volumes() {
    for (const pugi::xml_node object : xml_in("Metadata/Slic3r_PE_model.config").children("object"))
      for (const pugi::xml_node volume : object.children("volume"))
        if (const pugi::xml_node type = volume.find_child_by_attribute("key", "volume_type");
            type && attribute_of(type, "value") != "ModelPart")
          slicer_triangles_[attribute_of(object, "id")].emplace_back(count_attribute(volume, "firstid"),
                                                                     count_attribute(volume, "lastid"));
    for (const pugi::xml_node object : xml_in("Metadata/model_settings.config").children("object"))
      for (const pugi::xml_node part : object.children("part"))
        if (const std::string_view type = attribute_of(part, "subtype"); !type.empty() && type != "normal_part")
          slicer_components_.emplace(attribute_of(object, "id"), attribute_of(part, "id"));
  }

  RawScan mesh_of(pugi::xml_node object) {
    const pugi::xml_node mesh = child_named(object, "mesh");
    if (child_named(mesh, "beamlattice"))
      throw FormatError("the 3MF extension \"beamlattice\" is not read; export plain meshes");
    const std::vector<pugi::xml_node> vertices = children_named(child_named(mesh, "vertices"), "vertex");
    std::vector<pugi::xml_node> triangles = children_named(child_named(mesh, "triangles"), "triangle");
    check_point_count(std::ssize(vertices));
    for (const auto& [first, last] : slicer_triangles_[attribute_of(object, "id")]) {
      for (std::int64_t i = first; i <= last && i < std::ssize(triangles); ++i) triangles[i] = {};
      ++left_out_;
    }
    RawScan scan;
    for (const pugi::xml_node vertex : vertices)
      scan.points.emplace_back(number_attribute(vertex, "x"), number_attribute(vertex, "y"),
                               number_attribute(vertex, "z"));
    for (const pugi::xml_node triangle : triangles)
      if (triangle)
        scan.add_face(std::array{count_attribute(triangle, "v1"), count_attribute(triangle, "v2"),
                                 count_attribute(triangle, "v3")});
    return scan;
  }

  int component_of(pugi::xml_node object, const std::string& path, int depth) {
    const auto [entry, is_new] = known_.try_emplace(object, static_cast<int>(components_.size()));
    if (!is_new) return entry->second;
    if (depth > max_assembly_depth) throw FormatError("its objects are nested too deeply");
    components_.emplace_back();
    Component component{mesh_of(object)};
    // Components take the root's unit, whichever part they lie in.
    const double scale = unit_of(model_in(path).node).millimetres / unit_.millimetres;
    for (Vec3& point : component.mesh.points) point *= scale;
    for (const pugi::xml_node use : children_named(child_named(object, "components"), "component")) {
      if (slicer_components_.contains({attribute_of(object, "id"), attribute_of(use, "objectid")}))
        ++left_out_;
      else
        add_use(use, path, depth + 1, component);
    }
    for (Component::Use& use : component.uses) use.placement.translation() *= scale;
    components_[entry->second] = std::move(component);
    return entry->second;
  }

  void add_use(pugi::xml_node use, const std::string& own_path, int depth, Component& user) {
    const std::string path(attribute_of(use, "path").empty() ? own_path : attribute_of(use, "path"));
    const auto& objects = model_in(path).objects;
    const auto object = objects.find(attribute_of(use, "objectid"));
    if (object == objects.end())
      throw FormatError("it places object {}, which it does not have", quote(attribute_of(use, "objectid")));
    if (const std::string_view type = attribute_of(object->second, "type");
        type.ends_with("support") || type == "other")
      ++left_out_;
    else
      user.uses.push_back({component_of(object->second, path, depth), transform_of(use)});
  }

  ZipArchive archive_;
  std::vector<std::unique_ptr<Part>> parts_;
  std::map<std::string, ModelPart> models_;
  std::map<pugi::xml_node, int> known_;
  std::vector<Component> components_;
  FileUnit unit_{};
  std::map<std::string_view, std::vector<Range>> slicer_triangles_;            ///< by object
  std::set<std::pair<std::string_view, std::string_view>> slicer_components_;  ///< an object, and one that it uses
  std::size_t left_out_ = 0;
};

}  // namespace

bool is_3mf(std::string_view bytes, std::string_view extension) {
  return bytes.starts_with("PK\3\4") && (extension == ".3mf" || bytes.rfind(".model") != bytes.npos);
}

RawScan read_3mf(std::string_view bytes, bool keep_numbers) { return Package(bytes).read(keep_numbers); }

}  // namespace nurbify
