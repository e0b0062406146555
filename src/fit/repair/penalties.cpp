#include "fit/repair/penalties.h"

#include "analytic/surfaces.h"
#include "brep/checks/folds.h"
#include "fit/repair/bend_bounds.h"

namespace nurbify {
namespace {

// The weights of one bound, beside that of all its cell's data.
constexpr double first_penalty = 3, penalty_growth = 2, greatest_penalty = 1000, guard_penalty = 100, gap_penalty = 3;
constexpr double first_bend_penalty = 0.1, bend_penalty_growth = 2.5;  // with the radius as the unit of length

constexpr double first_pin_penalty = 30, pin_penalty_growth = 5, pin_penalty_over_bend = 250;

// The gradient of by.point . S + by.du . S_u + ... + by.dvv . S_vv at a place, in the control points of its cell.
void set_slopes(const SurfaceEvaluator& face, const Cell& cell, const Vec2& uv, const SecondDerivatives& by,
                double* slopes) {
  const auto in_u = basis_jets(face.u(), cell.u, uv.x()), in_v = basis_jets(face.v(), cell.v, uv.y());
  for (int a = 0; a <= face.u().degree(); ++a) {
    for (int b = 0; b <= face.v().degree(); ++b, slopes += 3) {
      const Vec3 &u = in_u[a], &v = in_v[b];
      Vec3::Map(slopes) = v[0] * (u[0] * by.point + u[1] * by.du + u[2] * by.duu) +
                          v[1] * (u[0] * by.dv + u[1] * by.duv) + v[2] * u[0] * by.dvv;
    }
  }
}

// Asks that a move along the slopes makes up the shortfall.
void add_row(const Eigen::VectorXd& slopes, double shortfall, DenseEquations& equations) {
  for (int column = 0; column < slopes.size(); ++column) equations.matrix.col(column) += slopes[column] * slopes;
  equations.right_side += shortfall * slopes;
}

double bend_penalty(const BendLimit& limit) {
  return first_bend_penalty * std::pow(bend_penalty_growth, limit.firmness);
}

// For a shortfall in radians, or in the logarithm of a radius.
double weight_of_bend(const BendLimit& limit, double data) {
  return limit.radius * std::sqrt(bend_penalty(limit) * data);
}

// The gradient, in the derivatives, of the turn of the normal toward a unit tangent.
Tangents turn_slopes(const Tangents& at, const Vec3& tangent) {
  const Vec3 toward = tangent / (at.du.cross(at.dv).norm() + 1e-150);
  return {Vec3::Zero(), at.dv.cross(toward), toward.cross(at.du)};
}

class CellPenalty : public Penalty {
 public:
  CellPenalty(const FlawedFit& fit, int index, int firmness, CellProbes probes)
      : face_(fit.faces[fit.cells[index].face]),
        cell_(fit.cells[index]),
        probes_(std::move(probes)),
        grid_(face_, probes_.vs),
        // The curvature at a fold is no guide to undoing it.
        radius_(firmness == guarded ? fit.bend_limit.radius : 0) {
    const double data = fit.fairing[index].data;
    bend_weight_ = weight_of_bend(fit.bend_limit, data);
    const double penalty = firmness == guarded
                               ? guard_penalty
                               : std::min(first_penalty * std::pow(penalty_growth, firmness), greatest_penalty);
    // A weight turns a shortfall of area into the change of a derivative, over the cell, that would make it up.
    const Vec2 size = cell_box(face_, cell_).sizes();
    area_weights_.reserve(probes_.bounds.size());
    for_each_probe([&](std::size_t k, const Vec2&, const SecondDerivatives& at) {
      const double squared_slope = (at.du / size.y()).squaredNorm() + (at.dv / size.x()).squaredNorm() +
                                   probes_.bounds[k].least / size.prod() + 1e-200;
      area_weights_.push_back(std::sqrt(penalty * data / squared_slope));
    });
  }

  std::size_t count() const override { return (radius_ > 0 ? 2 : 1) * area_weights_.size(); }

  double value() const override {
    double sum = 0;
    for_each_probe([&](std::size_t k, const Vec2&, const SecondDerivatives& at) {
      sum += square(area_shortfall(k, at)) + square(bend_shortfall(at));
    });
    return sum;
  }

  void add_rows(DenseEquations& equations) const override {
    Eigen::VectorXd slopes(equations.right_side.size());
    for_each_probe([&](std::size_t k, const Vec2& uv, const SecondDerivatives& at) {
      if (const double shortfall = area_shortfall(k, at); shortfall > 0) {
        const Vec3 normal = area_weights_[k] * probes_.bounds[k].normal;
        set_slopes(face_, cell_, uv, {{Vec3::Zero(), at.dv.cross(normal), normal.cross(at.du)}}, slopes.data());
        add_row(slopes, shortfall, equations);
      }
      if (const double shortfall = bend_shortfall(at); shortfall > 0) {
        set_slopes(face_, cell_, uv, excess_bend_slopes(at), slopes.data());
        add_row(slopes *= -bend_weight_, shortfall, equations);
      }
    });
  }

 private:
  template <class Visit>
  void for_each_probe(const Visit& visit) const {
    thread_local std::vector<SecondDerivatives> row;
    for (std::size_t k = 0; const double u : probes_.us) {
      grid_.evaluate(u, row);
      for (std::size_t j = 0; j < row.size(); ++j) visit(k++, Vec2(u, probes_.vs[j]), row[j]);
    }
  }

  double area_shortfall(std::size_t k, const Tangents& at) const {
    const auto& [normal, least] = probes_.bounds[k];
    return area_weights_[k] * std::max(0.0, least - at.du.cross(at.dv).dot(normal));
  }
  double bend_shortfall(const SecondDerivatives& at) const {
    return radius_ > 0 ? bend_weight_ * excess_bend(at, radius_) : 0;
  }

  const SurfaceEvaluator& face_;
  Cell cell_;
  CellProbes probes_;
  GridDerivatives grid_;
  double radius_, bend_weight_;
  std::vector<double> area_weights_;
};

// A pin is free to slide over its surface. It is firmer than any bound, since it must not give way to one.
class PinPenalty : public Penalty {
 public:
  PinPenalty(const FlawedFit& fit, int index, std::vector<Pin> pins)
      : face_(fit.faces[fit.cells[index].face]), cell_(fit.cells[index]), pins_(std::move(pins)) {
    // However small the cell, its pins must hold against the points round it, and against the fairing.
    constexpr double least_width = 700;  // in widest gaps
    constexpr double lever = 0.3;        // of the width: so far in, a tilt has moved the surface most
    const Box2 box = cell_box(face_, cell_);
    const Tangents middle = face_.tangents(box.center());
    const Vec2 size =
                   box.sizes().cwiseProduct(Vec2(middle.du.norm(), middle.dv.norm())).cwiseMax(fit.pins.widest_gap()),
               widths = size.cwiseMax(least_width * fit.pins.widest_gap());
    const CellFairing& fairing = fit.fairing[index];
    const double penalty =
        std::max(first_pin_penalty * std::pow(pin_penalty_growth, fit.pins.firmness()) * widths.prod() / size.prod(),
                 pin_penalty_over_bend * bend_penalty(fit.bend_limit));
    weight_ = std::sqrt(penalty * (fairing.data + fairing.uu + fairing.vv));
    tilt_weights_ = weight_ * lever * widths;
  }

  std::size_t count() const override { return 2 * pins_.size(); }

  double value() const override {
    double sum = 0;
    for (const Pin& pin : pins_) {
      const Join join = join_at(pin);
      sum += square(weight_ * join.offset.distance) + square(tilt_weight(pin) * join.tilt);
    }
    return sum;
  }

  void add_rows(DenseEquations& equations) const override {
    constexpr double step = 1e-7;
    Eigen::VectorXd slopes(equations.right_side.size());
    for (const Pin& pin : pins_) {
      const auto [at, offset, across, tilt] = join_at(pin);
      set_slopes(face_, cell_, pin.place.uv, {{weight_ * offset.normal, Vec3::Zero(), Vec3::Zero()}}, slopes.data());
      add_row(slopes, -weight_ * offset.distance, equations);
      Tangents by = turn_slopes(at, std::cos(tilt) * across - std::sin(tilt) * offset.normal);
      by.point = (offset.normal - offset_from(*pin.surface, at.point + step * across).normal) / step;
      set_slopes(face_, cell_, pin.place.uv, {by}, slopes.data());
      add_row(slopes *= tilt_weight(pin), -tilt_weight(pin) * tilt, equations);
    }
  }

 private:
  struct Join {
    Tangents at;
    Offset offset;
    Vec3 across;  ///< the border, and tangent to the pin's surface
    double tilt;  ///< of the face's normal, that way
  };

  Join join_at(const Pin& pin) const {
    const Tangents at = face_.tangents(pin.place.uv);
    const Offset offset = offset_from(*pin.surface, at.point);
    const Vec3 across = offset.normal.cross(pin.side % 2 == 0 ? at.du : at.dv).normalized(), area = at.du.cross(at.dv);
    return {at, offset, across, std::atan2(area.dot(across), area.dot(offset.normal))};
  }

  double tilt_weight(const Pin& pin) const { return tilt_weights_[1 - pin.side % 2]; }

  const SurfaceEvaluator& face_;
  Cell cell_;
  std::vector<Pin> pins_;
  double weight_;
  Vec2 tilt_weights_;
};

// One bound between two places.
class PairPenalty : public Penalty {
 public:
  PairPenalty(const FlawedFit& fit, const Place& a, const Place& b) : faces_(fit.faces), places_{a, b} {
    for (const Place& place : places_)
      data_ = std::max(data_, fit.fairing[fit.cells.index(cell_at(faces_, place))].data);
  }

  double value() const override { return square(weight() * std::max(0.0, shortfall(at(0), at(1)))); }

  void add_rows(DenseEquations& equations) const override {
    Eigen::VectorXd slopes(equations.right_side.size());
    double* next = slopes.data();
    for (const int k : {0, 1}) {
      const SurfaceEvaluator& face = faces_[places_[k].face];
      set_slopes(face, cell_at(faces_, places_[k]), face.into_domain(places_[k].uv), {remedy(k, at(k), at(1 - k))},
                 next);
      next += 3L * (face.u().degree() + 1) * (face.v().degree() + 1);
    }
    add_row(slopes *= weight(), weight() * shortfall(at(0), at(1)), equations);
  }

 protected:
  double data() const { return data_; }

 private:
  virtual double weight() const = 0;
  virtual double shortfall(const Tangents& a, const Tangents& b) const = 0;
  // Minus the gradient of that, in the point and the derivatives at place k.
  virtual Tangents remedy(int k, const Tangents& own, const Tangents& other) const = 0;

  Tangents at(int k) const { return faces_[places_[k].face].tangents(places_[k].uv); }

  const std::vector<SurfaceEvaluator>& faces_;
  std::array<Place, 2> places_;
  double data_ = 0;
};

class GapPenalty : public PairPenalty {
 public:
  GapPenalty(const FlawedFit& fit, const Gap& gap) : PairPenalty(fit, gap.crossing.a, gap.crossing.b), gap_(gap) {}

 private:
  double weight() const override { return std::sqrt(gap_penalty * data()); }
  double shortfall(const Tangents& a, const Tangents& b) const override {
    return gap_.width - (a.point - b.point).dot(gap_.crossing.apart);
  }
  Tangents remedy(int k, const Tangents&, const Tangents&) const override {
    return {(k == 0 ? 1 : -1) * gap_.crossing.apart, Vec3::Zero(), Vec3::Zero()};
  }

  Gap gap_;
};

class CreasePenalty : public PairPenalty {
 public:
  CreasePenalty(const FlawedFit& fit, const CreaseBound& crease)
      : PairPenalty(fit, crease.a, crease.b), limit_(fit.bend_limit), widest_(crease.widest) {}

 private:
  // Each stands for a whole row of its cell's probes.
  double weight() const override { return weight_of_bend(limit_, probes_per_span * data()); }
  double shortfall(const Tangents& a, const Tangents& b) const override {
    return angle_between(a.normal(), b.normal()) - widest_;
  }
  Tangents remedy(int, const Tangents& own, const Tangents& other) const override {
    const Vec3 normal = own.normal();
    return turn_slopes(own, normal.cross(other.normal()).cross(normal).normalized());
  }

  BendLimit limit_;
  double widest_;
};

}  // namespace

std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, int cell, int firmness, CellProbes probes) {
  return std::make_unique<CellPenalty>(fit, cell, firmness, std::move(probes));
}

std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, int cell, std::vector<Pin> pins) {
  return std::make_unique<PinPenalty>(fit, cell, std::move(pins));
}

std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, const Gap& gap) {
  return std::make_unique<GapPenalty>(fit, gap);
}

std::unique_ptr<Penalty> penalty_on(const FlawedFit& fit, const CreaseBound& crease) {
  return std::make_unique<CreasePenalty>(fit, crease);
}

}  // namespace nurbify
