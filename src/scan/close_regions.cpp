// Dilations and an erosion on a raster, each by a distance transform (Felzenszwalb and Huttenlocher 2012).
#include "scan/close_regions.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr double cells_per_margin = 3, most_cells_across = 3000;
constexpr float far_away = 1e12F;

using Raster = Eigen::ArrayXXf;  // 0 where a cell is set, and otherwise far_away

// Each entry becomes the least, over its column, of an entry plus its squared distance.
void spread_down_columns(Raster& raster) {
  const auto spread = [&](Eigen::Index column) {
    const Eigen::ArrayXd values = raster.col(column).cast<double>();
    std::vector<std::pair<int, double>> envelope;  // the parabolas that are lowest somewhere, and from where on
    for (int i = 0; i < values.size(); ++i) {
      if (values[i] >= far_away) continue;
      double from = -HUGE_VAL;
      for (; !envelope.empty(); envelope.pop_back()) {
        const int last = envelope.back().first;
        from = (values[i] + square(i) - values[last] - square(last)) / (2 * (i - last));
        if (from > envelope.back().second) break;
      }
      envelope.emplace_back(i, from);
    }
    for (int i = 0, k = 0; i < values.size() && !envelope.empty(); ++i) {
      while (k + 1 < envelope.size() && envelope[k + 1].second < i) ++k;
      raster(i, column) = static_cast<float>(values[envelope[k].first] + square(i - envelope[k].first));
    }
  };
  parallel_for(raster.cols(), spread, 32);
}

Raster farther_than(Raster raster, double distance) {
  for (int direction = 0; direction < 2; ++direction) {
    spread_down_columns(raster);
    raster.transposeInPlace();
  }
  for (float& entry : raster.reshaped()) entry = entry > square(distance) ? 0 : far_away;
  return raster;
}

// The polygons are in cells. Their edges are drawn too, as a whisker may hold no cell's centre.
Raster filled(const std::vector<Polygon>& polygons, const Eigen::Vector2i& size) {
  Raster raster = Raster::Constant(size.x(), size.y(), far_away);
  std::vector<std::vector<double>> crossings(size.y());
  for (const Polygon& polygon : polygons) {
    for (int i = 0; i < polygon.size(); ++i) {
      const Vec2 from = polygon[i], to = polygon[i + 1];
      for (int y = static_cast<int>(std::ceil(std::min(from.y(), to.y()))); y < std::max(from.y(), to.y()); ++y)
        crossings[y].push_back(std::lerp(from.x(), to.x(), (y - from.y()) / (to.y() - from.y())));
      for (int k = 0, steps = 1 + static_cast<int>((to - from).norm()); k < steps; ++k) {
        const Vec2 point = from + (to - from) * k / steps;
        raster(std::lround(point.x()), std::lround(point.y())) = 0;
      }
    }
  }
  for (int y = 0; y < size.y(); ++y) {
    std::ranges::sort(crossings[y]);
    for (std::size_t k = 0; k + 1 < crossings[y].size(); k += 2)
      for (int x = static_cast<int>(std::ceil(crossings[y][k])); x < crossings[y][k + 1]; ++x) raster(x, y) = 0;
  }
  return raster;
}

// Walks between the cells, with those that are set on the left, and takes the mean of every few steps.
std::vector<Polygon> traced(const Raster& raster) {
  constexpr int steps_per_vertex = 4;
  const auto is_set = [&](const Eigen::Vector2i& cell) { return raster(cell.x(), cell.y()) == 0; };
  const auto right_of = [](const Eigen::Vector2i& way) { return Eigen::Vector2i(way.y(), -way.x()); };
  const Eigen::Vector2i east(1, 0);
  std::vector<bool> walked(raster.size());  // along the cell's lower side
  std::vector<Polygon> borders;
  for (int y = 1; y < raster.cols(); ++y) {
    for (int x = 0; x < raster.rows(); ++x) {
      if (!is_set({x, y}) || is_set({x, y - 1}) || walked[y * raster.rows() + x]) continue;
      std::vector<Vec2> steps;
      for (Eigen::Vector2i cell(x, y), way = east; way != east || !walked[cell.y() * raster.rows() + cell.x()];) {
        if (way == east) walked[cell.y() * raster.rows() + cell.x()] = true;
        const Eigen::Vector2i right = right_of(way);
        steps.emplace_back(cell.cast<double>() + right.cast<double>() / 2);
        if (is_set(cell + way + right)) {
          cell += way + right;
          way = right;
        } else if (is_set(cell + way)) {
          cell += way;
        } else {
          way = -right;
        }
      }
      Polygon& border = borders.emplace_back();
      for (std::size_t first = 0; first + steps_per_vertex <= steps.size(); first += steps_per_vertex) {
        Vec2& mean = border.points.emplace_back(Vec2::Zero());
        for (int k = 0; k < steps_per_vertex; ++k) mean += steps[first + k] / steps_per_vertex;
      }
    }
  }
  std::erase_if(borders, [](const Polygon& border) { return border.size() < 4; });
  return borders;
}

}  // namespace

std::vector<Polygon> closed_over(const std::vector<Polygon>& polygons, double radius, double margin) {
  Box2 box;
  for (const Polygon& polygon : polygons) box.extend(bounding_box(polygon.points));
  const double cell = std::max(margin / cells_per_margin, (box.sizes().maxCoeff() + 2 * radius) / most_cells_across);
  const Vec2 origin = box.min().array() - radius - 3 * cell;
  std::vector<Polygon> in_cells = polygons;
  for (Polygon& polygon : in_cells)
    for (Vec2& point : polygon.points) point = (point - origin) / cell;
  const Eigen::Vector2i size = ((box.sizes().array() + 2 * radius) / cell + 8).cast<int>();
  const Raster centres = farther_than(filled(in_cells, size), radius / cell);
  // One erosion by less would give the margin too, but leave cusps between the discs, in which a curve can loop.
  const Raster outside = farther_than(farther_than(centres, radius / cell), margin / cell);
  std::vector<Polygon> borders = traced(far_away - outside);
  for (Polygon& border : borders)
    for (Vec2& point : border.points) point = origin + cell * point;
  return borders;
}

}  // namespace nurbify
