// A patch is a union of discs on the mesh, closed as in morphology so that it leaves no sliver of a face beside it.
#include "part/patches/carve.h"

#include <queue>
#include <set>

#include "core/disjoint_sets.h"
#include "core/random.h"
#include "features/relabel.h"

namespace nurbify {
namespace {

constexpr int closing_rings = 2;

class Carver {
 public:
  explicit Carver(LabelledMesh& labelled)
      : labelled_(labelled), mesh_(labelled.mesh), labels_(labelled.regions.of_triangle), taken_(mesh_.points.size()) {
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (is_patch(h / 3)) taken_[tail(mesh_, h)] = was_taken;
  }

  void take_region(int region) {
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (labels_[h / 3] != region) continue;
      taken_[tail(mesh_, h)] = is_new;
      for (const int out : mesh_.leaving(tail(mesh_, h))) taken_[head(mesh_, out)] = is_new;
    }
  }

  // A place may lie well off the mesh, and nearer to the other side of a wall.
  void take_round(const Fault& fault) {
    std::vector<char> is_blamed(labelled_.regions.list.size(), fault.regions.empty());
    for (const int region : fault.regions) is_blamed[region] = true;
    std::vector<int> vertices;
    Box3 box = bounding_box(fault.places);
    box = {box.min().array() - 4 * labelled_.blur, box.max().array() + 4 * labelled_.blur};
    for (int t = 0; t < labels_.size(); ++t)
      if (const int vertex = mesh_.triangles[t][t % 3]; is_blamed[labels_[t]] && box.contains(mesh_.points[vertex]))
        vertices.push_back(vertex);
    if (vertices.empty()) return;
    const std::vector<Vec3> points = pick(mesh_.points, vertices);
    const PointIndex index(points);
    for (const Vec3& place : fault.places) take_disc(vertices[index.nearest(place).index]);
  }

  void finish() {
    take_whole_widths();
    close();
    Regions& regions = labelled_.regions;
    const int patch = static_cast<int>(regions.list.size());
    std::vector<char> is_touched(patch);
    const auto has_new_corner = [&](int t) {
      return std::ranges::any_of(mesh_.triangles[t], [&](int vertex) { return taken_[vertex] == is_new; });
    };
    for (int t = 0; t < labels_.size(); ++t) is_touched[labels_[t]] |= is_patch(t) && has_new_corner(t);
    for (int t = 0; t < labels_.size(); ++t)
      if (is_touched[labels_[t]] ||
          (has_new_corner(t) && std::ranges::all_of(mesh_.triangles[t], [&](int vertex) { return taken_[vertex]; })))
        labels_[t] = patch;
    regions.list.push_back({.free_form = true, .is_patch = true});
    tidy_regions(mesh_, regions);
    take_crumbs();
  }

 private:
  enum : char { was_taken = 1, is_new };

  bool is_patch(int triangle) const { return labelled_.regions.list[labels_[triangle]].is_patch; }

  // It reaches past any patch that is there, since that has not served.
  void take_disc(int middle) {
    constexpr int least_gain = 6;
    std::priority_queue<std::pair<double, int>> front;
    std::set<int> seen{middle};
    front.emplace(0, middle);
    for (const int h : mesh_.leaving(middle)) taken_[head(mesh_, h)] = taken_[mesh_.apex(h)] = is_new;
    for (int gain = 0; !front.empty() && (gain < least_gain || -front.top().first < labelled_.blur);) {
      const int vertex = front.top().second;
      front.pop();
      gain += std::ranges::none_of(mesh_.leaving(vertex), [&](int h) { return is_patch(h / 3); });
      taken_[vertex] = is_new;
      for (const int h : mesh_.leaving(vertex))
        if (const int other = head(mesh_, h); seen.insert(other).second)
          front.emplace(-(mesh_.points[other] - mesh_.points[middle]).norm(), other);
    }
  }

  // A narrow face that is cut lengthwise keeps a sliver, whose edges cross.
  void take_whole_widths() {
    const std::vector<double> widths = widths_of(mesh_, labelled_.regions);
    std::vector<std::pair<int, int>> queue;  // a half-edge that leaves a vertex, and the taken vertex that led there
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (taken_[tail(mesh_, h)] == is_new && !is_patch(h / 3) && widths[labels_[h / 3]] < 1.5 * labelled_.blur)
        queue.emplace_back(h, tail(mesh_, h));
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const auto [h, source] = queue[next];
      const int vertex = head(mesh_, h), region = labels_[h / 3];
      if (taken_[vertex] || (mesh_.points[vertex] - mesh_.points[source]).norm() > 0.8 * widths[region]) continue;
      taken_[vertex] = is_new;
      for (const int out : mesh_.leaving(vertex))
        if (labels_[out / 3] == region) queue.emplace_back(out, source);
    }
  }

  // Gives the mark to the vertices within `closing_rings` of the given ones, but not by way of any that have it
  // already.
  void spread(std::vector<int> front, std::vector<char>& marks, char mark) const {
    for (int ring = 0; ring < closing_rings; ++ring) {
      std::vector<int> next;
      for (const int vertex : front)
        for (const int h : mesh_.leaving(vertex))
          if (std::exchange(marks[head(mesh_, h)], mark) != mark) next.push_back(head(mesh_, h));
      front = std::move(next);
    }
  }

  void close() {
    std::vector<char> marks(taken_.size());
    std::vector<int> inside, outside;
    for (int vertex = 0; vertex < taken_.size(); ++vertex)
      if (taken_[vertex]) marks[inside.emplace_back(vertex)] = true;
    spread(inside, marks, true);
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (!marks[tail(mesh_, h)] && marks[head(mesh_, h)]) outside.push_back(tail(mesh_, h));
    spread(outside, marks, false);
    std::vector<int> queue;
    std::ranges::copy_if(inside, std::back_inserter(queue), [&](int vertex) { return taken_[vertex] == is_new; });
    for (std::size_t next = 0; next < queue.size(); ++next)
      for (const int h : mesh_.leaving(queue[next]))
        if (const int other = head(mesh_, h); marks[other] && !taken_[other])
          taken_[queue.emplace_back(other)] = is_new;
  }

  // What is left of a face beside a patch may be too small to show one.
  void take_crumbs() {
    Regions& regions = labelled_.regions;
    DisjointSets same(static_cast<int>(regions.list.size()));
    std::vector<char> is_gone(regions.list.size());
    std::vector<double> shores(is_gone.size());
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (const int twin = mesh_.twins[h]; twin >= 0 && is_patch(twin / 3) && !is_patch(h / 3))
        shores[labels_[h / 3]] += edge_length(mesh_, h);
    const std::vector<double> widths = widths_of(mesh_, regions);
    const auto is_crumb = [&](int region) {
      const double area = regions.list[region].area;
      const bool is_hemmed_in = area < square(4 * labelled_.blur) && 3 * shores[region] > 2 * area / widths[region];
      return area < labelled_.blur * std::max(shores[region] / 2, labelled_.blur / 8) ||
             (is_hemmed_in && !is_plane(regions.list[region].surface));
    };
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (const int own = labels_[h / 3], twin = mesh_.twins[h];
          twin >= 0 && is_patch(twin / 3) && own != labels_[twin / 3] && !is_gone[own] && is_crumb(own)) {
        same.join(own, labels_[twin / 3]);
        is_gone[own] = true;
      }
    for (int i = 0; i < is_gone.size(); ++i)
      if (is_gone[i]) regions.list[same.root(i)] = {.free_form = true, .is_patch = true};
    for (int& label : labels_) label = same.root(label);
    tidy_regions(mesh_, regions);
  }

  LabelledMesh& labelled_;
  const HalfEdgeMesh& mesh_;
  std::vector<int>& labels_;
  std::vector<char> taken_;  ///< for each vertex
};

}  // namespace

void carve_patches(LabelledMesh& labelled, const std::vector<Fault>& faults, const std::vector<int>& whole) {
  if (faults.empty() && whole.empty()) return;
  Carver carver(labelled);
  for (const int region : whole) carver.take_region(region);
  for (const Fault& fault : faults) carver.take_round(fault);
  carver.finish();
  labelled.splines.clear();
}

}  // namespace nurbify
