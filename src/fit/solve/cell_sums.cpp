// Within a cell the product of two bicubic basis functions is a polynomial of degree six in u and in v. So each sample
// adds to 7 x 7 moments, not to 16 x 16 couplings, and the couplings are formed once for the cell. Samples go in
// batches, which keeps the sums in registers. Powers are taken about the cell's middle, where nothing cancels.
#include "fit/solve/cell_sums.h"

#include "core/vector_code.h"

namespace nurbify {
namespace {

using Four [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

constexpr int max_powers = 2 * max_order - 1, batch_size = 16, samples_fetched_ahead = 16;

Four* fours(double (*rows)[8]) { return reinterpret_cast<Four*>(rows); }

template <int Value>
constexpr std::integral_constant<int, Value> constant;

template <int Degree>
auto order_of(std::integral_constant<int, Degree>) {
  return constant<Degree + 1>;
}
int order_of(int degree) { return degree + 1; }

template <int Degree>
auto powers_of(std::integral_constant<int, Degree>) {
  return constant<2 * Degree + 1>;
}
int powers_of(int degree) { return 2 * degree + 1; }

// sums[i][k] += factors[s][i] * terms[s][k] for each sample s, where k runs over `width` groups of four. The first
// factor is 1, and has a loop of its own. That leaves the registers room for so many groups `Together`.
template <int Together, class Height>
void add_outer_products(Height height, int width, int count, const double (*factors)[max_powers], const Four* terms,
                        Four* sums) {
  Four plain[2 * max_powers];
  for (int k = 0; k < width; ++k) plain[k] = sums[k];
  for (int s = 0; s < count; ++s)
    for (int k = 0; k < width; ++k) plain[k] += terms[s * width + k];
  for (int k = 0; k < width; ++k) sums[k] = plain[k];
  for (int k = 0; k < width; k += Together) {
    Four columns[max_powers][Together];
    for (int i = 1; i < height; ++i)
      for (int c = 0; c < Together; ++c) columns[i][c] = sums[i * width + k + c];
    for (int s = 0; s < count; ++s) {
      const Four* term = terms + s * width + k;
      for (int i = 1; i < height; ++i)
        for (int c = 0; c < Together; ++c) columns[i][c] += factors[s][i] * term[c];
    }
    for (int i = 1; i < height; ++i)
      for (int c = 0; c < Together; ++c) sums[i * width + k + c] = columns[i][c];
  }
}

// Row r of `to` becomes the combination of the rows of `from` that row r of `factors` gives.
template <class Terms>
void combine_rows(int rows, Terms terms, int width, const double* factors, const Four* from, Four* to) {
  for (int k = 0; k < width; ++k) {
    Four column[max_powers];
    for (int i = 0; i < terms; ++i) column[i] = from[i * width + k];
    for (int r = 0; r < rows; ++r) {
      Four sum{};
      for (int i = 0; i < terms; ++i) sum += factors[r * terms + i] * column[i];
      to[r * width + k] = sum;
    }
  }
}

// From the moments to the sums for `count_u` x `count_v` polynomials.
template <class TermsU, class TermsV>
void apply_polynomials(const Four* moments, TermsU terms_u, TermsV terms_v, const double* in_u, int count_u,
                       const double* in_v, int count_v, Four* sums) {
  alignas(64) Four half_done[2 * max_powers * CellSums::max_pairs];
  for (int i = 0; i < terms_u; ++i)
    combine_rows(count_v, terms_v, 2, in_v, moments + 2 * i * terms_v, half_done + 2 * i * count_v);
  combine_rows(count_u, terms_u, 2 * count_v, in_u, half_done, sums);
}

// A sample's terms, laid out as in CellSums.
void weigh(const Sample& sample, double sliding, Four (&block)[2], Four (&right_side)[2]) {
  // The metric is alike * I + apart * a a', for a the surface's normal or else the border's tangent.
  const double weight = sample.weight * sample.robust_weight;
  const bool has_normal = sample.normal.x() != 0 || sample.normal.y() != 0 || sample.normal.z() != 0;
  const double *axis = has_normal ? sample.normal.data() : sample.tangent.data(), *point = sample.point.data();
  const double alike = has_normal ? sliding * weight : weight, apart = (has_normal ? 1 : -1) * (1 - sliding) * weight;
  const double x = axis[0], y = axis[1], z = axis[2], height = apart * (x * point[0] + y * point[1] + z * point[2]);
  block[0] = apart * Four{x, x, x, y} * Four{x, y, z, y} + Four{alike, 0, 0, alike};
  block[1] = Four{apart * y * z, apart * z * z + alike, weight, 0};
  right_side[0] =
      Four{alike, alike, alike, weight} * Four{point[0], point[1], point[2], point[0]} + height * Four{x, y, z, 0};
  right_side[1] = Four{weight * point[1], weight * point[2], 0, 0};
}

template <class DegreeU, class DegreeV>
void sum_samples(DegreeU degree_u, DegreeV degree_v, const FaceBasis& basis, const Cell& cell,
                 std::span<const int> members, const std::vector<Sample>& samples, double sliding, CellSums& sums) {
  const auto order_u = order_of(degree_u);
  const auto order_v = order_of(degree_v);
  const auto powers_u = powers_of(degree_u);
  const auto powers_v = powers_of(degree_v);
  alignas(64) Four block_moments[2 * max_powers * max_powers], side_moments[2 * max_order * max_order];
  for (int k = 0; k < 2 * powers_u * powers_v; ++k) block_moments[k] = Four{};
  for (int k = 0; k < 2 * order_u * order_v; ++k) side_moments[k] = Four{};

  for (std::size_t first = 0; first < members.size(); first += batch_size) {
    const int count = static_cast<int>(std::min<std::size_t>(batch_size, members.size() - first));
    alignas(64) Four blocks[batch_size * 2 * max_powers], right_sides[batch_size * 2 * max_order];
    double in_u[batch_size][max_powers];
    for (int s = 0; s < count; ++s) {
      const Sample& later = samples[members[std::min(first + s + samples_fetched_ahead, members.size() - 1)]];
      for (const double* field : {later.point.data(), later.place.uv.data(), &later.robust_weight})
        __builtin_prefetch(field);
      const Sample& sample = samples[members[first + s]];
      const double u = basis.face.u().local(cell.u, sample.place.uv.x()) - 0.5,
                   v = basis.face.v().local(cell.v, sample.place.uv.y()) - 0.5;
      Four block[2]{}, right_side[2]{};
      weigh(sample, sliding, block, right_side);
      double power = 1;
      for (int i = 0; i < powers_u; ++i, power *= u) in_u[s][i] = power;
      power = 1;
      for (int j = 0; j < powers_v; ++j, power *= v) {
        for (int half = 0; half < 2; ++half) {
          blocks[2 * (s * powers_v + j) + half] = power * block[half];
          if (j < order_v) right_sides[2 * (s * order_v + j) + half] = power * right_side[half];
        }
      }
    }
    add_outer_products<2>(powers_u, 2 * powers_v, count, in_u, blocks, block_moments);
    add_outer_products<2>(order_u, 2 * order_v, count, in_u, right_sides, side_moments);
  }
  apply_polynomials(block_moments, powers_u, powers_v, basis.u.products(cell.u), pair_count(degree_u),
                    basis.v.products(cell.v), pair_count(degree_v), fours(sums.blocks));
  apply_polynomials(side_moments, order_u, order_v, basis.u.functions(cell.u), order_u, basis.v.functions(cell.v),
                    order_v, fours(sums.right_sides));
}

}  // namespace

SpanPolynomials::SpanPolynomials(const SpanTable& spans)
    : order_(spans.degree() + 1),
      stride_(order_ * order_ + pair_count(spans.degree()) * (2 * order_ - 1)),
      coefficients_(spans.size() * stride_) {
  for (int span = 0; span < spans.size(); ++span) {
    double *functions = &coefficients_[span * stride_], *product = functions + order_ * order_;
    for (int a = 0; a < order_; ++a) {
      double* centred = functions + a * order_;
      for (int k = 0; k < order_; ++k) centred[k] = spans.coefficients(span)[k * order_ + a];
      // Horner's scheme, repeated, moves the origin.
      for (int done = 0; done + 1 < order_; ++done)
        for (int k = order_ - 2; k >= done; --k) centred[k] += 0.5 * centred[k + 1];
    }
    for (int a = 0; a < order_; ++a)
      for (int b = a; b < order_; ++b, product += 2 * order_ - 1)
        for (int k = 0; k < order_; ++k)
          for (int l = 0; l < order_; ++l) product[k + l] += functions[a * order_ + k] * functions[b * order_ + l];
  }
}

void sum_cell(const FaceBasis& basis, const Cell& cell, std::span<const int> members,
              const std::vector<Sample>& samples, double sliding, CellSums& sums) {
  with_degrees(basis.face.u().degree(), basis.face.v().degree(), [&](auto degree_u, auto degree_v) {
    with_vector_code([&] { sum_samples(degree_u, degree_v, basis, cell, members, samples, sliding, sums); });
  });
}

}  // namespace nurbify
