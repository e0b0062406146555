// The motorcycle graph (Eppstein, Goodrich, Kim and Tamstorf 2008): a line sets out along each seam of each irregular
// node, all at once, and stops where it meets another. Here the lines that would join two such nodes go first, since
// each saves a face. Bands that close on themselves, and rectangles that touch themselves, are then cut across.
#include "fit/merge/rectangles.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "core/disjoint_sets.h"
#include "core/geometry.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

FaceSide turned_by(FaceSide side, int quarters) { return {side.face, (side.side + quarters) % 4}; }

class Tracer {
 public:
  Tracer(int patches, const std::vector<Seam>& seams) : across_(adjacency_of(patches, seams)), cuts_(patches) {
    DisjointSets corners(4 * patches);
    for (const auto& [a, b, crease] : seams) {
      corners.join(4 * a.face + a.side, 4 * b.face + (b.side + 1) % 4);
      corners.join(4 * b.face + b.side, 4 * a.face + (a.side + 1) % 4);
    }
    node_of_ = corners.labels().of_item;
    reached_.resize(node_of_.size());
    for (const Seam& seam : seams)
      if (seam.crease) cut(seam.a);
    for (int face = 0; face < patches; ++face)
      for (int side = 0; side < 4; ++side)
        if (across_[face][side].face < 0) cut({face, side});
  }

  std::vector<Rectangle> trace(const std::vector<Corner>& irregular) && {
    for (const Corner& corner : irregular) reached_[start_of(corner)] = true;
    join_nodes(irregular);
    ride(irregular);
    for (int face = 0; face < across_.size(); ++face)
      for (const int side : {0, 1})
        if (is_in_closed_band({face, side})) cut_across({face, side});
    for (;;) {
      std::vector<Rectangle> rectangles = read_off();
      bool is_done = true;
      for (const Rectangle& rectangle : rectangles) {
        const std::optional<FaceSide> middle = between_touching_places(rectangle);
        if (middle) cut_across(*middle);
        is_done &= !middle;
      }
      if (is_done) return rectangles;
    }
  }

 private:
  int start_of(FaceSide side) const { return node_of_[4 * side.face + side.side]; }
  int end_of(FaceSide side) const { return start_of(turned_by(side, 1)); }
  bool is_cut(FaceSide side) const { return cuts_[side.face][side.side]; }
  FaceSide twin(FaceSide side) const { return across_[side.face][side.side]; }
  FaceSide straight_on(FaceSide side) const { return turned_by(twin(turned_by(side, 1)), 1); }

  void cut(FaceSide side) {
    cuts_[side.face][side.side] = reached_[start_of(side)] = reached_[end_of(side)] = true;
    if (const FaceSide other = twin(side); other.face >= 0) cuts_[other.face][other.side] = true;
  }

  std::vector<FaceSide> free_run(FaceSide first) const {
    std::vector<FaceSide> run{first};
    while (!reached_[end_of(run.back())]) run.push_back(straight_on(run.back()));
    return run;
  }

  // A line that winds round the model would leave long strips, which take more control points than a face more does.
  void join_nodes(const std::vector<Corner>& irregular) {
    std::set<int> nodes;
    for (const Corner& corner : irregular) nodes.insert(start_of(corner));
    std::vector<std::vector<FaceSide>> runs;
    for (const Corner& corner : irregular)
      if (auto run = free_run(corner); nodes.contains(end_of(run.back())) && run.size() * run.size() <= across_.size())
        runs.push_back(std::move(run));
    sort_by(runs, [](const auto& run) { return run.size(); });
    for (const std::vector<FaceSide>& run : runs)
      if (free_run(run[0]).size() == run.size())
        for (const FaceSide& side : run) cut(side);
  }

  void ride(std::vector<FaceSide> queue) {
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const FaceSide side = queue[next];
      if (is_cut(side)) continue;
      if (!reached_[end_of(side)]) queue.push_back(straight_on(side));
      cut(side);
    }
  }

  void cut_across(FaceSide side) {
    const bool is_start_free = !reached_[start_of(side)];
    ride({side});
    if (is_start_free) ride({straight_on(twin(side))});
  }

  bool is_in_closed_band(FaceSide first) const {
    for (FaceSide side = first; !is_cut(side);)
      if ((side = turned_by(twin(side), 2)) == first) return true;
    return false;
  }

  std::vector<Rectangle> read_off() const {
    std::vector<Rectangle> rectangles;
    std::vector<bool> taken(across_.size());
    for (int face = 0; face < across_.size(); ++face) {
      for (int side = 0; side < 4 && !taken[face]; ++side) {
        if (!is_cut({face, side}) || !is_cut({face, (side + 3) % 4})) continue;
        Rectangle& rectangle = rectangles.emplace_back();
        for (FaceSide foot{face, side};; foot = straight_on(foot)) {
          ++rectangle.size[0];
          for (FaceSide patch = foot;; patch = twin(turned_by(patch, 2))) {
            rectangle.patches.push_back(patch);
            taken[patch.face] = true;
            if (is_cut(turned_by(patch, 2))) break;
          }
          if (is_cut(turned_by(foot, 1))) break;
        }
        rectangle.size[1] = static_cast<int>(rectangle.patches.size()) / rectangle.size[0];
      }
    }
    return rectangles;
  }

  // An inner seam halfway between two places of the outline that are one node.
  std::optional<FaceSide> between_touching_places(const Rectangle& rectangle) const {
    std::map<int, Eigen::Vector2i> place_of;
    Eigen::Vector2i place(0, 0);
    for (int side = 0; side < 4; ++side) {
      for (int k = 0; k < rectangle.size[side % 2]; ++k, place += along_side(side).cast<int>()) {
        const Eigen::Vector2i other = place_of.try_emplace(start_of(rectangle.on_side(side, k)), place).first->second;
        int direction = 0;
        if ((place - other).cwiseAbs().maxCoeff(&direction) < 2) continue;
        const int middle = (place + other)[direction] / 2;
        return direction == 0 ? turned_by(rectangle.patch(middle, 0), 3) : rectangle.patch(0, middle);
      }
    }
    return std::nullopt;
  }

  Adjacency across_;
  std::vector<std::array<bool, 4>> cuts_;
  std::vector<int> node_of_;   // each corner
  std::vector<bool> reached_;  // for each node, whether a line passes or ends there
};

}  // namespace

FaceSide Rectangle::on_side(int side, int k) const {
  const int last_u = size[0] - 1, last_v = size[1] - 1;
  const std::array<std::pair<int, int>, 4> index{{{k, 0}, {last_u, k}, {last_u - k, last_v}, {0, last_v - k}}};
  return turned_by(patch(index[side].first, index[side].second), side);
}

std::vector<Corner> irregular_corners(const std::vector<Seam>& seams, const std::vector<Node>& nodes) {
  std::set<std::pair<int, int>> creases;
  for (const auto& [a, b, crease] : seams)
    if (crease) creases.insert({{a.face, a.side}, {b.face, b.side}});
  const auto is_straight = [](const Sector& sector) { return sector.corners.size() == 2 && sector.angle == pi; };
  std::vector<Corner> corners;
  for (const Node& node : nodes) {
    const Corner& first = node.sectors[0].corners[0];
    const bool is_smooth = !node.on_border && !creases.contains({first.face, first.side});
    if (is_smooth ? node.sectors[0].corners.size() == 4
                  : node.sectors.size() == 2 - node.on_border && std::ranges::all_of(node.sectors, is_straight))
      continue;
    for (const Sector& sector : node.sectors)
      corners.insert(corners.end(), sector.corners.begin(), sector.corners.end());
  }
  return corners;
}

std::vector<Rectangle> trace_rectangles(int patches, const std::vector<Seam>& seams,
                                        const std::vector<Corner>& irregular) {
  return Tracer(patches, seams).trace(irregular);
}

std::vector<Seam> hidden_seams(const std::vector<Seam>& seams, const std::vector<Rectangle>& rectangles) {
  if (rectangles.empty()) return {};
  std::set<std::pair<int, int>> outer;
  for (const Rectangle& rectangle : rectangles)
    for (int side = 0; side < 4; ++side)
      for (int k = 0; k < rectangle.size[side % 2]; ++k)
        outer.emplace(rectangle.on_side(side, k).face, rectangle.on_side(side, k).side);
  std::vector<Seam> hidden = seams;
  std::erase_if(hidden, [&](const Seam& seam) { return outer.contains({seam.a.face, seam.a.side}); });
  return hidden;
}

}  // namespace nurbify
