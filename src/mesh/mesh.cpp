#include "mesh/mesh.h"

#include <algorithm>
#include <numeric>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/spatial_order.h"

namespace nurbify {

double diagonal(const Scan& scan) { return scan.points.empty() ? 0 : bounds_of_many(scan.points).diagonal().norm(); }

std::vector<int> find_twins(const Scan& mesh) {
  const int count = 3 * static_cast<int>(mesh.triangles.size());
  const auto low = [&](int h) { return std::min(tail(mesh, h), head(mesh, h)); };
  std::vector<int> first(mesh.points.size() + 2, 0);
  for (int h = 0; h < count; ++h) ++first[low(h) + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::pair<int, int>> edges(count);  // (higher vertex, half-edge), grouped by the lower vertex
  for (int h = 0; h < count; ++h) edges[first[low(h) + 1]++] = {std::max(tail(mesh, h), head(mesh, h)), h};

  std::vector<int> twins(count, on_border);
  parallel_for(mesh.points.size(), [&](int vertex) {
    const auto end = edges.begin() + first[vertex + 1];
    std::sort(edges.begin() + first[vertex], end);
    for (auto run = edges.begin() + first[vertex]; run != end;) {
      const auto stop = std::find_if(run, end, [&](const auto& edge) { return edge.first != run->first; });
      if (stop - run > 2 || run->first == vertex) {
        for (auto edge = run; edge != stop; ++edge) twins[edge->second] = non_manifold;
      } else if (stop - run == 2) {
        twins[run[0].second] = run[1].second;
        twins[run[1].second] = run[0].second;
      }
      run = stop;
    }
  });
  return twins;
}

std::vector<bool> border_vertices(const Scan& mesh, const std::vector<int>& twins) {
  std::vector<bool> marked(mesh.points.size());
  for (int h = 0; h < twins.size(); ++h)
    if (twins[h] == on_border) marked[tail(mesh, h)] = marked[head(mesh, h)] = true;
  return marked;
}

bool is_closed(const Scan& mesh) { return std::ranges::count(find_twins(mesh), on_border) == 0; }

std::vector<std::vector<int>> border_loops(const Scan& mesh, const std::vector<int>& twins) {
  std::vector<std::vector<int>> loops;
  std::vector<bool> seen(twins.size());
  for (int start = 0; start < twins.size(); ++start) {
    if (twins[start] >= 0 || seen[start]) continue;
    std::vector<int>& loop = loops.emplace_back();
    for (int h = start; !seen[h];) {
      seen[h] = true;
      loop.push_back(tail(mesh, h));
      for (h = next_half_edge(h); twins[h] >= 0;) h = next_half_edge(twins[h]);
    }
  }
  return loops;
}

MeshFaults find_non_manifold(const Scan& mesh, const std::vector<int>& twins) {
  MeshFaults faults;
  std::vector<std::pair<int, int>> bad_edges;
  std::vector<bool> counted(mesh.points.size());
  DisjointSets fans(static_cast<int>(twins.size()));  // of corners, each named by the half-edge that leaves it
  for (int h = 0; h < twins.size(); ++h) {
    const int from = tail(mesh, h), to = head(mesh, h), twin = twins[h];
    if (twin == non_manifold) {
      bad_edges.emplace_back(std::min(from, to), std::max(from, to));
      counted[from] = counted[to] = true;
      faults.example = (mesh.points[from] + mesh.points[to]) / 2;
    } else if (twin >= 0) {
      const bool opposed = tail(mesh, twin) == to;
      fans.join(h, opposed ? next_half_edge(twin) : twin);
      fans.join(next_half_edge(h), opposed ? twin : next_half_edge(twin));
    }
  }
  std::sort(bad_edges.begin(), bad_edges.end());
  faults.edges = static_cast<int>(std::unique(bad_edges.begin(), bad_edges.end()) - bad_edges.begin());

  std::vector<bool> has_fan(mesh.points.size());
  for (int h = 0; h < twins.size(); ++h) {
    const int vertex = tail(mesh, h);
    if (fans.root(h) != h || counted[vertex]) continue;
    if (has_fan[vertex]) {
      if (!faults.any()) faults.example = mesh.points[vertex];
      ++faults.vertices;
      counted[vertex] = true;
    }
    has_fan[vertex] = true;
  }
  return faults;
}

bool orient_consistently(Scan& mesh) {
  const std::vector<int> twins = find_twins(mesh);
  std::vector<signed char> sign(mesh.triangles.size(), 0);
  bool orientable = true;
  for (int seed = 0; seed < sign.size(); ++seed) {
    if (sign[seed] != 0) continue;
    std::vector<int> body{seed};
    sign[seed] = 1;
    int vote = 0;
    for (std::size_t i = 0; i < body.size(); ++i) {
      const int triangle = body[i];
      vote += sign[triangle];
      for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        if (twins[h] < 0) continue;
        const int other = twins[h] / 3;
        const int wanted = tail(mesh, twins[h]) == head(mesh, h) ? sign[triangle] : -sign[triangle];
        if (sign[other] == 0) {
          sign[other] = static_cast<signed char>(wanted);
          body.push_back(other);
        }
        orientable = orientable && sign[other] == wanted;
      }
    }
    if (vote < 0)
      for (const int triangle : body) sign[triangle] = static_cast<signed char>(-sign[triangle]);
  }
  for (std::size_t t = 0; t < sign.size(); ++t)
    if (sign[t] < 0) std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
  return orientable;
}

void flip(Scan& mesh) {
  for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
}

Scan submesh(const Scan& mesh, std::span<const int> triangles) {
  std::vector<int> index(mesh.points.size(), -1);
  for (const int t : triangles)
    for (const int vertex : mesh.triangles[t]) index[vertex] = 0;
  Scan part;
  for (std::size_t vertex = 0; vertex < index.size(); ++vertex) {
    if (index[vertex] < 0) continue;
    index[vertex] = static_cast<int>(part.points.size());
    part.points.push_back(mesh.points[vertex]);
  }
  part.triangles.reserve(triangles.size());
  for (const int t : triangles) {
    const auto& [a, b, c] = mesh.triangles[t];
    part.triangles.push_back({index[a], index[b], index[c]});
  }
  return part;
}

std::vector<Scan> split_bodies(const Scan& mesh) {
  DisjointSets sets(static_cast<int>(mesh.points.size()));
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  const DisjointSets::Labels body_of = sets.labels();
  std::vector<Scan> bodies(body_of.count);
  std::vector<int> index(mesh.points.size());
  for (std::size_t vertex = 0; vertex < index.size(); ++vertex) {
    std::vector<Vec3>& points = bodies[body_of.of_item[vertex]].points;
    index[vertex] = static_cast<int>(points.size());
    points.push_back(mesh.points[vertex]);
  }
  for (const auto& [a, b, c] : mesh.triangles)
    bodies[body_of.of_item[a]].triangles.push_back({index[a], index[b], index[c]});
  std::erase_if(bodies, [](const Scan& body) { return body.triangles.empty(); });
  std::stable_sort(bodies.begin(), bodies.end(),
                   [](const Scan& a, const Scan& b) { return a.triangles.size() > b.triangles.size(); });
  return bodies;
}

int euler_number(const Scan& mesh, const std::vector<int>& twins) {
  const auto edges = (std::ssize(twins) + std::count(twins.begin(), twins.end(), on_border)) / 2;
  return static_cast<int>(std::ssize(mesh.points) - edges + std::ssize(mesh.triangles));
}

double surface_area(const Scan& mesh) {
  return parallel_sum(mesh.triangles.size(), 0.0,
                      [&](std::size_t t) { return area_vector(mesh, mesh.triangles[t]).norm(); });
}

double signed_volume(const Scan& mesh) {
  const Vec3 apex = bounding_box(mesh.points).center();
  return parallel_sum(mesh.triangles.size(), 0.0, [&](std::size_t t) {
    const Triangle& triangle = mesh.triangles[t];
    return area_vector(mesh, triangle).dot(mesh.points[triangle[0]] - apex) / 3;
  });
}

std::vector<Vec3> vertex_normals(const Scan& mesh) {
  std::vector<Vec3> normals(mesh.points.size(), Vec3::Zero());
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 normal = area_vector(mesh, triangle);
    for (const int vertex : triangle) normals[vertex] += normal;
  }
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

std::vector<Vec3> broad_normals(const Scan& mesh, int rings) {
  std::vector<Vec3> normals = vertex_normals(mesh);
  for (int ring = 0; ring < rings; ++ring) {
    std::vector<Vec3> sums(normals.size(), Vec3::Zero());
    for (const auto& [a, b, c] : mesh.triangles)
      for (const int vertex : {a, b, c}) sums[vertex] += normals[a] + normals[b] + normals[c];
    for (std::size_t v = 0; v < sums.size(); ++v) normals[v] = sums[v].normalized();
  }
  return normals;
}

}  // namespace nurbify
