// Z is the direction that the most area of exact faces has as its normal or axis, and X the same among the directions
// across Z. The model stands on its main plane. The origin is where the main axis meets that plane, or else a corner
// of three planes. Parts are full of ties, which rounding or noise must not decide: so every frame that ties is kept,
// and the moments of the surface choose among them.
#include "pipeline/own_frame.h"

#include "analytic/surfaces.h"
#include "brep/measures.h"
#include "brep/tessellate.h"
#include "core/sorting.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double same_direction = 1e-4;  // in radians
constexpr double same_place = 1e-4;      // of the model's size
constexpr double tied_area = 0.01;       // of the larger one
constexpr double tied_moment = 1e-3;     // with lengths in the model's size
// A face whose mean normal is longer than this across its axis turns through under 150 degrees, as a fillet does.
constexpr double fillet_lean = 0.75;
// A main axis has this share of the area of the walls along it.
constexpr double main_axis_share = 0.1;

struct AreaSample {
  Vec3 point;
  double share;  ///< of the whole area
};

struct DatumFace {
  Vec3 origin, axis;
  double area;
  bool flat, round;  ///< a plane; or else, whether it goes far enough round its axis to locate it
};

/// A direction, or a point of a plane or an axis, and the area of the faces that share it.
struct Datum {
  Vec3 value;
  double area;
};

struct FrameChoice {
  OwnFrame frame;
  Vec3 areas = Vec3::Zero();  ///< of the planes that the origin lies on, across x, y and z
};

bool run_parallel(const Vec3& a, const Vec3& b) { return a.cross(b).norm() < same_direction; }
bool run_across(const Vec3& a, const Vec3& b) { return std::abs(a.dot(b)) < same_direction; }

// The first to name a datum gives its value.
template <class Same>
void add_datum(std::vector<Datum>& datums, const Datum& added, const Same& same) {
  const auto known =
      std::find_if(datums.begin(), datums.end(), [&](const Datum& datum) { return same(datum.value, added.value); });
  if (known == datums.end())
    datums.push_back(added);
  else
    known->area += added.area;
}

template <class Item, class Score>
void keep_best(std::vector<Item>& items, const Score& score, double tie) {
  if (items.size() < 2) return;
  std::vector<double> scores;
  scores.reserve(items.size());
  for (const Item& item : items) scores.push_back(score(item));
  const double best = *std::max_element(scores.begin(), scores.end());
  std::vector<Item> kept;
  for (std::size_t i = 0; i < items.size(); ++i)
    if (scores[i] >= best - tie) kept.push_back(items[i]);
  items = std::move(kept);
}

double log_of_area(double area) { return std::log(area + 1e-300); }

std::vector<Datum> largest_datums(std::vector<Datum> datums) {
  const auto score = [](const Datum& datum) { return log_of_area(datum.area); };
  keep_best(datums, score, tied_area);
  return datums;
}

Eigen::Matrix3d axes_from(const Vec3& z, const Vec3& toward_x) {
  Eigen::Matrix3d axes;
  axes.row(2) = z.normalized();
  axes.row(1) = z.cross(toward_x).normalized();
  axes.row(0) = axes.row(1).cross(axes.row(2));
  return axes;
}

class FrameFinder {
 public:
  explicit FrameFinder(const Brep& brep) : size_(approximate_bounds(brep).diagonal().norm()) {
    const std::vector<Vec3> area_vectors = sample_surface(brep);
    for (std::size_t i = 0; i < brep.faces.size(); ++i) {
      const std::optional<ExactSurface>& exact = brep.faces[i].exact;
      if (!exact || exact->type == SurfaceType::sphere) continue;
      const double area = measures_of(brep.faces[i]).area;
      const bool flat = is_plane(*exact);
      const Vec3 across = area_vectors[i].cross(exact->axis);
      faces_.push_back({exact->origin, exact->axis, area, flat, !flat && across.norm() < fillet_lean * area});
    }
    sort_by(
        faces_, [](const auto& face) { return face.area; }, Order::falling);
  }

  OwnFrame find() const {
    std::vector<FrameChoice> choices;
    std::vector<Datum> directions;
    for (const DatumFace& face : faces_) add_datum(directions, {face.axis, face.area}, run_parallel);
    for (const Datum& z : largest_datums(directions)) add_frames_about(z.value, directions, choices);
    if (directions.empty()) {
      const Eigen::Matrix3d axes = principal_axes(second_moments()).axes;
      for (const Eigen::Matrix3d& turned : four_ways(axes.col(0), axes.col(2)))
        choices.push_back({{turned, centroid_}});
    }
    for (const int axis : {2, 0, 1}) {
      const auto score = [&](const FrameChoice& choice) { return log_of_area(choice.areas[axis]); };
      keep_best(choices, score, tied_area);
    }
    // The bulk lies low, and toward x and y. The later moments tell apart what is left of the frames of any shape.
    const auto lowness = [&](const FrameChoice& choice) { return -moment(choice.frame, {0, 0, 1}); };
    keep_best(choices, lowness, tied_moment);
    for (const std::array<int, 3>& powers : {std::array{1, 0, 0},
                                             {0, 1, 0},
                                             {2, 0, 0},
                                             {3, 0, 0},
                                             {0, 0, 3},
                                             {0, 3, 0},
                                             {1, 1, 0},
                                             {1, 0, 1},
                                             {0, 1, 1},
                                             {2, 0, 1},
                                             {2, 1, 0},
                                             {1, 2, 0},
                                             {1, 1, 1}}) {
      const auto score = [&](const FrameChoice& choice) { return moment(choice.frame, powers); };
      keep_best(choices, score, tied_moment * std::pow(0.3, powers[0] + powers[1] + powers[2] - 1));
    }
    return choices.front().frame;
  }

 private:
  // Four points of each triangle integrate cubics exactly (Strang and Fix). Returns each face's vector area.
  std::vector<Vec3> sample_surface(const Brep& brep) {
    const Tessellation tessellation = tessellate_with_places(brep, 1e-4 * size_);
    const std::vector<Vec3>& points = tessellation.mesh.points;
    std::vector<Vec3> area_vectors(brep.faces.size(), Vec3::Zero());
    double whole = 0;
    for (std::size_t i = 0; i < tessellation.faces.size(); ++i) {
      const auto [a, b, c] = tessellation.mesh.triangles[i];
      const Vec3 area = (points[b] - points[a]).cross(points[c] - points[a]) / 2;
      const Vec3 middle = (points[a] + points[b] + points[c]) / 3;
      area_vectors[tessellation.faces[i]] += area;
      whole += area.norm();
      samples_.push_back({middle, -27.0 / 48 * area.norm()});
      for (const int corner : {a, b, c})
        samples_.push_back({middle + 0.4 * (points[corner] - middle), 25.0 / 48 * area.norm()});
    }
    for (AreaSample& sample : samples_) {
      sample.share /= whole;
      centroid_ += sample.share * (sample.point - points[0]);
    }
    centroid_ += points[0];
    return area_vectors;
  }

  Eigen::Matrix3d second_moments() const {
    Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
    for (const auto& [point, share] : samples_)
      moments += share * (point - centroid_) * (point - centroid_).transpose();
    return moments;
  }

  double moment(const OwnFrame& frame, const std::array<int, 3>& powers) const {
    if (powers[0] + powers[1] + powers[2] == 1)
      return Vec3(powers[0], powers[1], powers[2]).dot(frame.axes * (centroid_ - frame.origin)) / size_;
    double sum = 0;
    for (const auto& [point, share] : samples_) {
      const Vec3 place = frame.axes * (point - centroid_) / size_;
      double term = share;
      for (int axis = 0; axis < 3; ++axis)
        for (int k = 0; k < powers[axis]; ++k) term *= place[axis];
      sum += term;
    }
    return sum;
  }

  static std::array<Eigen::Matrix3d, 4> four_ways(const Vec3& z, const Vec3& x) {
    return {axes_from(z, x), axes_from(z, -x), axes_from(-z, x), axes_from(-z, -x)};
  }

  // The largest plane that faces against the direction, and the lowest of equal ones. Failing that, one that faces
  // along it, whose area does not count.
  std::optional<Datum> plane_under(const Vec3& up) const {
    const auto level = [&](const Vec3& a, const Vec3& b) { return std::abs((a - b).dot(up)) < same_place * size_; };
    const auto depth = [&](const Datum& plane) { return -plane.value.dot(up); };
    for (const int facing : {-1, 1}) {
      std::vector<Datum> planes;
      for (const DatumFace& face : faces_)
        if (face.flat && run_parallel(face.axis, up) && facing * face.axis.dot(up) > 0)
          add_datum(planes, {face.origin, face.area}, level);
      if (planes.empty()) continue;
      planes = largest_datums(std::move(planes));
      keep_best(planes, depth, 0);
      return Datum{planes[0].value, facing < 0 ? planes[0].area : 0};
    }
    return std::nullopt;
  }

  std::vector<Datum> axes_along(const Vec3& z) const {
    const auto coaxial = [&](const Vec3& a, const Vec3& b) { return (a - b).cross(z).norm() < same_place * size_; };
    std::vector<Datum> axes;
    for (const DatumFace& face : faces_)
      if (face.round && run_parallel(face.axis, z)) add_datum(axes, {face.origin, face.area}, coaxial);
    return axes;
  }

  double wall_area(const Vec3& z) const {
    double area = 0;
    for (const DatumFace& face : faces_)
      if (face.flat ? run_across(face.axis, z) : run_parallel(face.axis, z)) area += face.area;
    return area;
  }

  // The normals and axes across z, and the lines from the origin's axis to the others. Failing those, the direction in
  // which slanted faces lean, or else that in which the model is longest.
  std::vector<Datum> directions_across(const Vec3& z, const std::vector<Datum>& directions,
                                       const std::vector<Datum>& axes, const std::optional<Vec3>& centre) const {
    const auto flattened = [&](const Vec3& vector) { return Vec3(vector - vector.dot(z) * z); };
    std::vector<Datum> across;
    for (const Datum& direction : directions)
      if (run_across(direction.value, z)) across.push_back(direction);
    for (const Datum& axis : axes) {
      const Vec3 step = centre ? flattened(axis.value - *centre) : Vec3::Zero();
      if (step.norm() > same_place * size_) add_datum(across, {step.normalized(), axis.area}, run_parallel);
    }
    if (!across.empty()) return largest_datums(across);
    for (const Datum& direction : directions)
      if (!run_parallel(direction.value, z))
        add_datum(across, {flattened(direction.value).normalized(), direction.area}, run_parallel);
    if (!across.empty()) return largest_datums(across);
    const Eigen::Matrix3d axes_of_z = axes_from(z, perpendicular_to(z));
    const Eigen::Matrix3d moments = axes_of_z * second_moments() * axes_of_z.transpose();
    const double angle = std::atan2(2 * moments(0, 1), moments(0, 0) - moments(1, 1)) / 2;
    return {{axes_of_z.transpose() * Vec3(std::cos(angle), std::sin(angle), 0), 0}};
  }

  // On the axis through `centre` if there is one, and on planes wherever that leaves a coordinate open.
  FrameChoice placed(const Eigen::Matrix3d& axes, const std::optional<Vec3>& centre) const {
    FrameChoice choice{{axes, centroid_}};
    for (int k = 0; k < 3; ++k) {
      const Vec3 direction = axes.row(k);
      const std::optional<Datum> datum = centre && k < 2 ? Datum{*centre, 0} : plane_under(direction);
      if (!datum) continue;
      choice.frame.origin += (datum->value - centroid_).dot(direction) * direction;
      choice.areas[k] = datum->area;
    }
    return choice;
  }

  void add_frames_about(const Vec3& z, const std::vector<Datum>& directions, std::vector<FrameChoice>& choices) const {
    const std::vector<Datum> axes = axes_along(z), largest = largest_datums(axes);
    const auto add_frames = [&](const std::optional<Vec3>& centre) {
      for (const Datum& x : directions_across(z, directions, axes, centre))
        for (const Eigen::Matrix3d& turned : four_ways(z, x.value)) choices.push_back(placed(turned, centre));
    };
    const auto makes_corner = [&](const Datum& x) { return plane_under(x.value) && plane_under(z.cross(x.value)); };
    const std::vector<Datum> sides = directions_across(z, directions, axes, std::nullopt);
    const bool has_main_axis = largest.size() == 1 && largest[0].area > main_axis_share * wall_area(z);
    if (largest.empty() || (!has_main_axis && std::any_of(sides.begin(), sides.end(), makes_corner)))
      return add_frames(std::nullopt);
    std::vector<Datum> central = largest;
    const auto nearness = [&](const Datum& axis) { return -(axis.value - centroid_).cross(z).norm() / size_; };
    keep_best(central, nearness, tied_moment);
    for (const Datum& axis : central) add_frames(axis.value);
  }

  double size_;
  Vec3 centroid_ = Vec3::Zero();
  std::vector<AreaSample> samples_;
  std::vector<DatumFace> faces_;  ///< the largest first
};

}  // namespace

OwnFrame own_frame(const Model& model) { return FrameFinder(to_brep(model)).find(); }

}  // namespace nurbify
