#include "io/mesh/assembly.h"

namespace nurbify {
namespace {

class Flattener {
 public:
  explicit Flattener(const std::vector<Component>& components) : components_(components), sizes_(components.size()) {}

  RawScan flatten(int root) && {
    const Size size = measure(root, 0);
    whole_.points.reserve(size.points);
    whole_.triangles.reserve(size.triangles);
    place(root, Eigen::Affine3d::Identity());
    return std::move(whole_);
  }

 private:
  struct Size {
    std::int64_t points, triangles, placements = 1;
  };

  static constexpr std::int64_t max_placements = 1'000'000;

  Size measure(int index, int depth) {
    if (index < 0 || index >= components_.size()) throw FormatError("it places an object that it does not have");
    if (depth > max_assembly_depth) throw FormatError("one of its objects holds itself, or they are nested too deeply");
    if (sizes_[index]) return *sizes_[index];
    const Component& component = components_[index];
    check_indices(component.mesh);
    Size size{std::ssize(component.mesh.points), std::ssize(component.mesh.triangles)};
    for (const Component::Use& use : component.uses) {
      const Size used = measure(use.component, depth + 1);
      check_point_count(size.points += used.points);
      check_triangle_count(size.triangles += used.triangles);
      if ((size.placements += used.placements) > max_placements)
        throw FormatError("it places objects more often than the limit of {}", max_placements);
    }
    return sizes_[index].emplace(size);
  }

  void place(int index, const Eigen::Affine3d& placement) {
    const RawScan& mesh = components_[index].mesh;
    const int first = static_cast<int>(whole_.points.size());
    const bool mirrored = placement.linear().determinant() < 0;
    for (const Vec3& point : mesh.points) whole_.points.push_back(placement * point);
    for (const auto& [a, b, c] : mesh.triangles)
      whole_.triangles.push_back({first + a, first + (mirrored ? c : b), first + (mirrored ? b : c)});
    const Eigen::Matrix3d for_normals = placement.linear().inverse().transpose();
    for (const Vec3& normal : mesh.normals) whole_.normals.emplace_back(for_normals * normal);
    for (const Component::Use& use : components_[index].uses) place(use.component, placement * use.placement);
  }

  const std::vector<Component>& components_;
  std::vector<std::optional<Size>> sizes_;
  RawScan whole_;
};

}  // namespace

RawScan flatten(const std::vector<Component>& components, int root) { return Flattener(components).flatten(root); }

}  // namespace nurbify
