// Lines and conics come first, since they need no ends. They fix the vertices even where the surfaces are tangent, and
// splines then run between the vertices.
#include "part/draw_edges.h"

#include <Eigen/Cholesky>
#include <utility>

#include "analytic/curves.h"
#include "analytic/intersect.h"
#include "core/parallel.h"
#include "core/random.h"
#include "features/exported/chords.h"
#include "features/relations.h"
#include "part/borders.h"

namespace nurbify {
namespace {

struct Piece {
  LabelChain chain;
  EdgeGuide guide;
  std::optional<EdgeCurve> curve;
};

struct Corner {
  std::vector<int> regions;
  std::vector<const EdgeCurve*> curves;
  int vertex = -1;  ///< in the wireframe
};

class EdgeDrawer {
 public:
  EdgeDrawer(const LabelledMesh& labelled, double accuracy)
      : labelled_(labelled),
        regions_(labelled.regions.list),
        accuracy_(accuracy),
        corners_(labelled.mesh.points.size()) {}

  DrawnEdges draw() && {
    const std::vector<LabelChain> chains =
        find_label_chains(labelled_.mesh, labelled_.regions.of_triangle);
    std::vector<std::vector<Piece>> by_chain(chains.size());
    parallel_for(
        chains.size(), [&](std::size_t i) { by_chain[i] = pieces_of(chains[i]); }, 32);
    for (std::vector<Piece>& pieces : by_chain) std::ranges::move(pieces, std::back_inserter(pieces_));
    for (const Piece& piece : pieces_) add_to_corners(piece);
    for (int vertex = 0; vertex < corners_.size(); ++vertex)
      if (!corners_[vertex].regions.empty()) place(corners_[vertex], labelled_.mesh.points[vertex]);
    Wireframe& frame = result_.frame;
    for (const Region& region : regions_) frame.faces.push_back(region.surface);
    frame.edges.resize(pieces_.size());
    parallel_for(
        pieces_.size(), [&](std::size_t i) { frame.edges[i] = edge_of(pieces_[i]); }, 16);
    for (std::size_t i = 0; i < pieces_.size(); ++i)
      if (!(frame.edges[i].end - frame.edges[i].start > 0)) add_reversal(pieces_[i].chain);
    return std::move(result_);
  }

 private:
  Piece piece_of(LabelChain chain) const {
    const Region &left = regions_[chain.left], &right = regions_[chain.right < 0 ? chain.left : chain.right];
    EdgeGuide guide{&left.surface, &right.surface, pick(labelled_.mesh.points, chain.vertices)};
    const bool on_facet = left.free_form || right.free_form;
    const auto is_tangent = [&](const Vec3& point) {
      return are_tangent_at(left.surface, right.surface, point) || is_pole(left.surface, point) ||
             is_pole(right.surface, point);
    };
    guide.tangent = !on_facet && chain.right >= 0 && !(is_plane(left.surface) && is_plane(right.surface)) &&
                    std::ranges::all_of(guide.points, is_tangent) &&
                    (guide.points.size() > 2 || is_tangent((guide.points[0] + guide.points[1]) / 2));
    guide.noise =
        on_facet ? labelled_.widest_gap : std::min(labelled_.widest_gap, 3 * std::max(left.noise, right.noise));
    guide.reach = on_facet ? labelled_.widest_gap : 5 * labelled_.tolerance;
    return {std::move(chain), std::move(guide)};
  }

  bool is_pole(const ExactSurface& surface, const Vec3& point) const {
    return pole_of(surface, false) && surface.type != SurfaceType::sphere &&
           off_axis(surface, point).norm() < 20 * labelled_.noise;
  }

  static LabelChain part_of(const LabelChain& chain, int first, int last) {
    return {{chain.vertices.begin() + first, chain.vertices.begin() + last + 1}, chain.left, chain.right};
  }

  double turn_at(const LabelChain& chain, int i) const {
    const auto point = [&](int k) -> const Vec3& { return labelled_.mesh.points[chain.vertices[k]]; };
    return angle_between(point(i) - point(i > 0 ? i - 1 : static_cast<int>(chain.vertices.size()) - 2),
                         point(i + 1) - point(i));
  }

  // A chain without a corner may start anywhere.
  static void start_at(LabelChain& chain, int first) {
    chain.vertices.pop_back();
    std::ranges::rotate(chain.vertices, chain.vertices.begin() + first);
    chain.vertices.push_back(chain.vertices[0]);
  }

  std::vector<Piece> border_pieces(LabelChain chain) const {
    if (!chain.has_corner) {
      const int count = static_cast<int>(chain.vertices.size()) - 1;
      const auto change = [&](int i) {
        return std::abs(turn_at(chain, i) - turn_at(chain, (i + 1) % count)) + turn_at(chain, i);
      };
      int first = 0;
      for (int i = 1; i < count; ++i) first = change(i) > change(first) ? i : first;
      start_at(chain, first);
    }
    std::vector<Piece> pieces;
    const std::vector<BorderPiece> runs = divide_border(piece_of(chain).guide);
    for (const BorderPiece& run : runs) {
      pieces.push_back(piece_of(runs.size() == 1 ? chain : part_of(chain, run.first, run.last)));
      pieces.back().curve = run.curve;
    }
    return pieces;
  }

  // Where two surfaces touch at a point, or one has its apex, their intersection has branches: it may turn a corner.
  std::vector<Piece> pieces_of(LabelChain chain) const {
    if (chain.right < 0) return border_pieces(std::move(chain));
    const auto drawn = [&](LabelChain part) {
      Piece piece = piece_of(std::move(part));
      piece.curve = closed_form_along(piece.guide);
      return piece;
    };
    Piece whole = drawn(chain);
    if (whole.curve) return {std::move(whole)};
    const auto is_kink = [&](int i) {
      const Vec3& point = labelled_.mesh.points[chain.vertices[i]];
      const ExactSurface &a = *whole.guide.left, &b = *whole.guide.right;
      const double sine = offset_from(a, point).normal.cross(offset_from(b, point).normal).norm();
      return is_pole(a, point) || is_pole(b, point) || (turn_at(chain, i) > widest_round_step && sine < 0.05);
    };
    const int last = static_cast<int>(chain.vertices.size()) - 1;
    for (int i = 0; i < last && !chain.has_corner; ++i) {
      chain.has_corner = is_kink(i);
      if (chain.has_corner) start_at(chain, i);
    }
    std::vector<Piece> pieces;
    for (int first = 0, i = 1; i <= last; ++i)
      if (i == last || is_kink(i)) pieces.push_back(drawn(part_of(chain, std::exchange(first, i), i)));
    return pieces;
  }

  void add_to_corners(const Piece& piece) {
    if (!piece.chain.has_corner && piece.curve) return;
    for (const int vertex : {piece.chain.vertices.front(), piece.chain.vertices.back()}) {
      Corner& corner = corners_[vertex];
      for (const int region : {piece.chain.left, piece.chain.right})
        if (region >= 0 && std::ranges::count(corner.regions, region) == 0) corner.regions.push_back(region);
      if (piece.curve) corner.curves.push_back(&*piece.curve);
    }
  }

  // The least squares of the distances to the surfaces and the curves. A facet's corner stays where it is.
  Vec3 meeting_point(const Corner& corner, Vec3 point) const {
    std::vector<const ExactSurface*> surfaces;
    for (const int region : corner.regions) {
      const ExactSurface& surface = *surfaces.emplace_back(&regions_[region].surface);
      if (regions_[region].free_form) return point;
      if (!is_pole(surface, point)) continue;
      const auto pole = [&](bool upper) {
        return point_at(surface, {0, pole_of(surface, upper).value_or(*pole_of(surface, false))});
      };
      return (pole(true) - point).norm() < (pole(false) - point).norm() ? pole(true) : pole(false);
    }
    if (corner.curves.empty()) return common_point(surfaces, point);
    for (const double damping : {1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-7}) {
      Eigen::Matrix3d moments = damping * Eigen::Matrix3d::Identity();
      Vec3 pull = Vec3::Zero();
      for (const ExactSurface* surface : surfaces) {
        const auto [distance, normal] = offset_from(*surface, point);
        moments += normal * normal.transpose();
        pull -= distance * normal;
      }
      for (const EdgeCurve* curve : corner.curves) {
        const double t = parameter_of(*curve, point);
        const Vec3 tangent = tangent_at(*curve, t).normalized();
        const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - tangent * tangent.transpose();
        moments += across;
        pull += across * (point_at(*curve, t) - point);
      }
      if (pull.norm() < 1e-14) break;
      point += moments.llt().solve(pull);
    }
    return point;
  }

  void place(Corner& corner, const Vec3& in_mesh) {
    const Vec3 point = meeting_point(corner, in_mesh);
    corner.vertex = static_cast<int>(result_.frame.vertices.size());
    result_.frame.vertices.push_back(point);
    const auto is_near = [&](int region) {
      return distance_to(regions_[region].surface, point) < labelled_.widest_gap;
    };
    if (!((point - in_mesh).norm() < 20 * labelled_.tolerance) || !std::ranges::all_of(corner.regions, is_near))
      result_.flaws.push_back(corner.regions);
  }

  // The edge has no length left, or its ends have changed places.
  void add_reversal(const LabelChain& chain) {
    std::vector<int>& regions = result_.flaws.emplace_back(corners_[chain.vertices.front()].regions);
    const std::vector<int>& more = corners_[chain.vertices.back()].regions;
    regions.insert(regions.end(), more.begin(), more.end());
    regions.push_back(chain.left);
  }

  Wireframe::Edge edge_of(Piece& piece) const {
    const LabelChain& chain = piece.chain;
    Wireframe::Edge edge{.from = corners_[chain.vertices.front()].vertex,
                         .to = corners_[chain.vertices.back()].vertex,
                         .left = chain.left,
                         .right = chain.right,
                         .crease = !piece.guide.tangent};
    std::vector<Vec3>& points = piece.guide.points;
    const Vec3 heading = points.back() - points.front();
    if (edge.from >= 0) {
      points.front() = result_.frame.vertices[edge.from];
      points.back() = result_.frame.vertices[edge.to];
    }
    if (piece.curve) {
      edge.curve = *piece.curve;
      edge.start = edge.from < 0 ? 0 : parameter_of(edge.curve, points[0]);
      const double sweep = edge.from == edge.to && is_conic(edge.curve) ? 2 * pi : sweep_of(edge.curve, points);
      edge.end = edge.start + (sweep * edge.curve.x.norm() > accuracy_ ? sweep : 0);
    } else if (edge.from == edge.to || (points.back() - points.front()).dot(heading.normalized()) > accuracy_) {
      edge.curve = {.type = CurveType::spline, .spline = spline_along(piece.guide, accuracy_)};
      edge.end = 1;
    }
    return edge;
  }

  const LabelledMesh& labelled_;
  const std::vector<Region>& regions_;
  double accuracy_;
  std::vector<Piece> pieces_;
  std::vector<Corner> corners_;  ///< for each vertex of the mesh
  DrawnEdges result_;
};

}  // namespace

DrawnEdges draw_edges(const LabelledMesh& labelled, double accuracy) { return EdgeDrawer(labelled, accuracy).draw(); }

}  // namespace nurbify
