// glTF 2.0 and its binary container GLB (Khronos). The scene's tree of nodes places meshes, whose primitives take their
// numbers from buffers through accessors. Lengths are metres.

#include <limits>
#include <map>

#include "io/bytes/binary.h"
#include "io/bytes/text.h"
#include "io/formats.h"
#include "io/mesh/assembly.h"
#include "io/mesh/gltf_file.h"

namespace nurbify {
namespace {

template <class Item>
const Item& item_at(const std::vector<Item>& items, int index, std::string_view what) {
  if (index < 0 || index >= items.size()) throw FormatError("it uses {} {}, which it does not have", what, index);
  return items[index];
}

struct ComponentType {
  Scalar scalar;
  double largest;  ///< which a normalized accessor takes to 1
};

ComponentType component_type(int code) {
  constexpr ComponentType types[] = {{Scalar::int8, 127},     {Scalar::uint8, 255}, {Scalar::int16, 32767},
                                     {Scalar::uint16, 65535}, {Scalar::int32, 1},   {Scalar::uint32, 1},
                                     {Scalar::float32, 1}};
  if (code < TINYGLTF_COMPONENT_TYPE_BYTE || code > TINYGLTF_COMPONENT_TYPE_FLOAT)
    throw FormatError("{} is not a glTF type of number", code);
  return types[code - TINYGLTF_COMPONENT_TYPE_BYTE];
}

std::vector<double> view_values(const tinygltf::Model& model, int index, std::size_t offset, Scalar type,
                                std::size_t count, std::size_t width) {
  const tinygltf::BufferView& view = item_at(model.bufferViews, index, "buffer view");
  const std::vector<unsigned char>& buffer = item_at(model.buffers, view.buffer, "buffer").data;
  const std::size_t size = width * size_of(type), stride = std::max(view.byteStride, size);
  if (count == 0) return {};
  if (view.byteOffset > buffer.size() || view.byteLength > buffer.size() - view.byteOffset ||
      offset > view.byteLength || size > view.byteLength - offset ||
      count - 1 > (view.byteLength - offset - size) / stride)
    throw FormatError("it declares {} values that its buffer has no room for", count);
  const char* first = reinterpret_cast<const char*>(buffer.data()) + view.byteOffset + offset;
  std::vector<double> values(count * width);
  for (std::size_t i = 0; i < count; ++i)
    for (std::size_t k = 0; k < width; ++k)
      values[i * width + k] = load_scalar(first + i * stride + k * size_of(type), type, std::endian::little);
  return values;
}

std::vector<double> accessor_values(const tinygltf::Model& model, int index, std::size_t width) {
  const tinygltf::Accessor& accessor = item_at(model.accessors, index, "accessor");
  if (accessor.type != (width == 1 ? TINYGLTF_TYPE_SCALAR : TINYGLTF_TYPE_VEC3))
    throw FormatError("its accessor {} is of the wrong type", index);
  const auto count =
      static_cast<std::int64_t>(std::min<std::size_t>(accessor.count, std::numeric_limits<std::int64_t>::max()));
  width == 1 ? check_triangle_count(count / 3) : check_point_count(count);
  const auto [type, largest] = component_type(accessor.componentType);
  std::vector<double> places, changes;
  if (const auto& sparse = accessor.sparse; sparse.isSparse) {
    places = view_values(model, sparse.indices.bufferView, sparse.indices.byteOffset,
                         component_type(sparse.indices.componentType).scalar, sparse.count, 1);
    changes = view_values(model, sparse.values.bufferView, sparse.values.byteOffset, type, sparse.count, width);
  }
  // With no view the values are zeros, and more than one of those would be no surface.
  if (accessor.bufferView < 0 && accessor.count > places.size() + 1)
    throw FormatError("its accessor {} has no data", index);
  std::vector<double> values = accessor.bufferView < 0
                                   ? std::vector<double>(count * width)
                                   : view_values(model, accessor.bufferView, accessor.byteOffset, type, count, width);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!(places[i] >= 0 && places[i] < static_cast<double>(count)))
      throw FormatError("its sparse accessor {} is damaged", index);
    std::copy_n(&changes[i * width], width, &values[static_cast<std::size_t>(places[i]) * width]);
  }
  if (accessor.normalized)
    for (double& value : values) value = std::max(value / largest, -1.0);
  return values;
}

// `first` and `count` say which of the mesh's points are the primitive's.
void add_triangles(const tinygltf::Model& model, const tinygltf::Primitive& primitive, std::int64_t first,
                   std::int64_t count, RawScan& mesh) {
  const bool indexed = primitive.indices >= 0;
  const std::vector<double> indices = indexed ? accessor_values(model, primitive.indices, 1) : std::vector<double>();
  const auto corner = [&](std::int64_t i) {
    if (!indexed) return first + i;
    if (!(indices[i] >= 0 && indices[i] < static_cast<double>(count)))
      throw FormatError("a face uses vertex {}, but its mesh has {} vertices", indices[i], count);
    return first + static_cast<std::int64_t>(indices[i]);
  };
  const bool strip = primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP, fan = primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN;
  for (std::int64_t i = 0; i + 2 < (indexed ? std::ssize(indices) : count); i += strip || fan ? 1 : 3) {
    const bool odd = strip && i % 2 == 1;
    const std::array corners{corner(fan ? 0 : i), corner(i + 1 + odd), corner(i + 2 - odd)};
    const bool joins_strips =
        strip && (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]);
    if (!joins_strips) mesh.add_face(corners);
  }
}

RawScan mesh_of(const tinygltf::Model& model, const tinygltf::Mesh& source) {
  RawScan mesh;
  std::map<int, std::int64_t> first_of_accessor;  // primitives may share their points
  for (const tinygltf::Primitive& primitive : source.primitives) {
    const auto position = primitive.attributes.find("POSITION"), normal = primitive.attributes.find("NORMAL");
    const bool is_cloud = primitive.mode == TINYGLTF_MODE_POINTS;
    if (position == primitive.attributes.end() || (!is_cloud && primitive.mode < TINYGLTF_MODE_TRIANGLES)) continue;
    const auto [entry, is_new] = first_of_accessor.try_emplace(position->second, std::ssize(mesh.points));
    if (is_new) append_vectors(accessor_values(model, position->second, 3), mesh.points);
    check_point_count(std::ssize(mesh.points));
    if (!is_cloud)
      add_triangles(model, primitive, entry->second, static_cast<std::int64_t>(model.accessors[position->second].count),
                    mesh);
    else if (is_new && normal != primitive.attributes.end())
      append_vectors(accessor_values(model, normal->second, 3), mesh.normals);
  }
  return mesh;
}

Eigen::Affine3d placement_of(const tinygltf::Node& node) {
  const auto is_given = [](const std::vector<double>& values, std::size_t size) {
    if (!values.empty() && values.size() != size)
      throw FormatError("a node's transform has {} numbers for {}", values.size(), size);
    return !values.empty();
  };
  Eigen::Affine3d placement = Eigen::Affine3d::Identity();
  if (is_given(node.matrix, 16)) placement.affine() = Eigen::Matrix4d(node.matrix.data()).topRows<3>();
  if (is_given(node.translation, 3)) placement.translate(Vec3(node.translation.data()));
  if (is_given(node.rotation, 4)) placement.rotate(Eigen::Quaterniond(node.rotation.data()).normalized());
  if (is_given(node.scale, 3)) placement.scale(Vec3(node.scale.data()));
  return placement;
}

// Those of the default scene; with no scene, all that are no other's child.
std::vector<int> root_nodes(const tinygltf::Model& model) {
  if (!model.scenes.empty()) return item_at(model.scenes, std::max(model.defaultScene, 0), "scene").nodes;
  std::vector<char> is_child(model.nodes.size());
  for (const tinygltf::Node& node : model.nodes)
    for (const int child : node.children)
      if (child >= 0 && child < is_child.size()) is_child[child] = true;
  std::vector<int> roots;
  for (int i = 0; i < is_child.size(); ++i)
    if (!is_child[i]) roots.push_back(i);
  return roots;
}

}  // namespace

bool is_gltf(std::string_view text, std::string_view extension) {
  return text.starts_with("glTF") || (trimmed(text.substr(0, 256)).starts_with('{') &&
                                      (extension == ".gltf" || text.find("\"asset\"") != text.npos));
}

RawScan read_gltf(std::string_view bytes, const std::filesystem::path& folder) {
  const tinygltf::Model model = load_gltf(bytes, folder);
  // The components are the nodes, then the meshes, then the scene.
  const int first_mesh = static_cast<int>(model.nodes.size());
  std::vector<Component> components(model.nodes.size());
  const auto use_of = [&](int node) { return Component::Use{node, placement_of(item_at(model.nodes, node, "node"))}; };
  bool posed = false;
  for (std::size_t i = 0; i < model.nodes.size(); ++i) {
    const tinygltf::Node& node = model.nodes[i];
    if (node.extensions.contains("EXT_mesh_gpu_instancing")) check_gltf_extensions({"EXT_mesh_gpu_instancing"});
    for (const int child : node.children) components[i].uses.push_back(use_of(child));
    if (node.mesh < 0) continue;
    const std::vector<double>& weights = item_at(model.meshes, node.mesh, "mesh").weights;
    posed |= node.skin >= 0 ||
             std::ranges::any_of(node.weights.empty() ? weights : node.weights, [](double w) { return w != 0; });
    components[i].uses.push_back({first_mesh + node.mesh});
  }
  std::int64_t points = 0, triangles = 0;
  for (const tinygltf::Mesh& mesh : model.meshes) {
    components.push_back({mesh_of(model, mesh)});
    check_point_count(points += std::ssize(components.back().mesh.points));
    check_triangle_count(triangles += std::ssize(components.back().mesh.triangles));
  }
  Component scene;
  for (const int node : root_nodes(model)) scene.uses.push_back(use_of(node));
  for (int mesh = 0; model.nodes.empty() && mesh < model.meshes.size(); ++mesh) scene.uses.push_back({mesh});
  components.push_back(std::move(scene));

  RawScan scan = flatten(components, static_cast<int>(components.size()) - 1);
  scan.format = bytes.starts_with("glTF") ? "GLB" : "glTF";
  scan.unit = Unit::metre;
  if (posed) scan.warnings.emplace_back("skins and morph targets were not applied");
  if (model.scenes.size() > 1)
    scan.reading.push_back(fmt::format("took the default one of its {} scenes", model.scenes.size()));
  return scan;
}

}  // namespace nurbify
