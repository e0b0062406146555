// Passes of half-edge collapses, the shortest edges first, where the surface turns little.
#include "part/free_form/thin_out.h"

namespace nurbify {
namespace {

constexpr double longest_thinned_edge = 0.012;  // of the diagonal

class Thinner {
 public:
  explicit Thinner(LabelledMesh& labelled)
      : labelled_(labelled), mesh_(labelled.mesh), normals_(broad_normals(mesh_, 1)), stays_(mesh_.points.size()) {
    const std::vector<int>& labels = labelled.regions.of_triangle;
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (mesh_.twins[h] < 0 || labels[mesh_.twins[h] / 3] != labels[h / 3] || labelled.sharp[h] ||
          !labelled.regions.list[labels[h / 3]].free_form)
        stays_[tail(mesh_, h)] = stays_[head(mesh_, h)] = true;
      if (labelled.sharp[h]) sharp_edges_.emplace_back(tail(mesh_, h), head(mesh_, h));
    }
  }

  std::size_t pass() {
    constexpr double widest_turn = radians(12);
    std::vector<std::pair<double, int>> edges;
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (!stays_[tail(mesh_, h)] && edge_length(mesh_, h) < longest_thinned_edge / 2 &&
          normals_[tail(mesh_, h)].dot(normals_[head(mesh_, h)]) > std::cos(widest_turn))
        edges.emplace_back(edge_length(mesh_, h), h);
    std::ranges::sort(edges);
    std::vector<char> touched(mesh_.points.size());
    std::vector<std::pair<int, int>> collapses;
    for (const auto& [length, h] : edges) {
      const int from = tail(mesh_, h), to = head(mesh_, h);
      if (touched[from] || touched[to] || !may_collapse(from, to)) continue;
      touched[from] = true;
      for (const int out : mesh_.leaving(from)) touched[head(mesh_, out)] = true;
      collapses.emplace_back(from, to);
    }
    for (const auto& [from, to] : collapses)
      for (const int out : mesh_.leaving(from)) mesh_.triangles[out / 3][out % 3] = to;
    if (!collapses.empty()) drop_flat_triangles();
    return collapses.size();
  }

  void restore_sharp_edges() {
    labelled_.sharp.assign(mesh_.twins.size(), false);
    for (const auto& [from, to] : sharp_edges_) labelled_.sharp[mesh_.find_half_edge(from, to)] = true;
  }

 private:
  bool may_collapse(int from, int to) const {
    int shared = 0;
    for (const int out : mesh_.leaving(from)) {
      const int next = head(mesh_, out), last = mesh_.apex(out);
      shared += mesh_.find_half_edge(to, next) >= 0 || mesh_.find_half_edge(next, to) >= 0;
      if (next == to || last == to) continue;
      const Vec3 side = mesh_.points[next] - mesh_.points[to], area = area_vector(mesh_, {to, next, last});
      if (side.norm() > longest_thinned_edge || area.normalized().dot(normals_[from]) < 0.85 ||
          area.norm() < 0.06 * side.squaredNorm())
        return false;
    }
    return shared == 2;
  }

  void drop_flat_triangles() {
    std::vector<int>& labels = labelled_.regions.of_triangle;
    std::size_t kept = 0;
    for (std::size_t t = 0; t < labels.size(); ++t) {
      const Triangle triangle = mesh_.triangles[t];
      if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0]) continue;
      mesh_.triangles[kept] = triangle;
      labels[kept++] = labels[t];
    }
    mesh_.triangles.resize(kept);
    labels.resize(kept);
    mesh_.reconnect();
  }

  LabelledMesh& labelled_;
  HalfEdgeMesh& mesh_;
  std::vector<Vec3> normals_;
  std::vector<char> stays_;
  std::vector<std::pair<int, int>> sharp_edges_;
};

}  // namespace

void thin_out(HalfEdgeMesh& mesh) {
  LabelledMesh labelled{std::move(mesh), {{{.free_form = true}}}};
  labelled.regions.of_triangle.resize(labelled.mesh.triangles.size());
  labelled.sharp.resize(labelled.mesh.twins.size());
  thin_out_free_regions(labelled);
  std::vector<int> all(labelled.mesh.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  mesh = submesh(labelled.mesh, all);
}

void thin_out_free_regions(LabelledMesh& labelled) {
  constexpr std::size_t fewest_collapses = 300;
  Thinner thinner(labelled);
  const std::size_t before = labelled.mesh.triangles.size();
  while (thinner.pass() > fewest_collapses) {
  }
  if (labelled.mesh.triangles.size() == before) return;
  thinner.restore_sharp_edges();
  labelled.fitted.clear();
}

}  // namespace nurbify
