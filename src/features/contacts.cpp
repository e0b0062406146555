#include "features/contacts.h"

#include "analytic/intersect.h"
#include "analytic/surfaces.h"

namespace nurbify {
namespace {

double angle_at(const ExactSurface& a, const ExactSurface& b, const Vec3& point) {
  return angle_between(offset_from(a, point).normal, offset_from(b, point).normal);
}

}  // namespace

bool may_touch(const ExactSurface& a, const ExactSurface& b, const Vec3& point, double blur) {
  const double parting = radians(6) + blur * (bending_at(a, point) + bending_at(b, point));
  return angle_at(a, b, point) < (blur > 0 ? std::min(radians(30), parting) : tangent_angle);
}

std::vector<Contact> contacts_along(const ExactSurface& a, const ExactSurface& b, const std::vector<Vec3>& border,
                                    double blur) {
  // What the errors of two fits leave of the angle along a contact.
  constexpr double widest_angle = radians(2);
  const std::size_t last = border.size() - 1;
  std::vector<Contact> contacts;
  for (std::size_t i = 0; i <= last; ++i) {
    if (!may_touch(a, b, border[i], blur)) continue;
    const Vec3 along = border[std::min(i + 1, last)] - border[i - (i > 0)];
    const Vec3 point = blur > 0 ? contact_point(a, b, border[i], along) : border[i];
    if ((point - border[i]).norm() <= 2 * blur && angle_at(a, b, point) < widest_angle)
      contacts.push_back({point, along});
  }
  // Faces that touch in a single point share a short border in a scan.
  double span = 0;
  for (const Contact& contact : contacts) span = std::max(span, (contact.point - contacts[0].point).norm());
  if (3 * contacts.size() < border.size() || span <= blur / 2) contacts.clear();
  return contacts;
}

std::vector<std::map<int, std::size_t>> near_contacts(const Scan& mesh, const std::vector<LabelChain>& chains,
                                                      double blur, const std::vector<Region>& regions) {
  std::vector<std::map<int, std::size_t>> contacts(regions.size());
  for (const LabelChain& chain : chains) {
    if (chain.right < 0 || regions[chain.left].free_form || regions[chain.right].free_form) continue;
    const std::size_t count = std::ranges::count_if(chain.vertices, [&](int vertex) {
      return may_touch(regions[chain.left].surface, regions[chain.right].surface, mesh.points[vertex], blur);
    });
    if (2 * count < chain.vertices.size()) continue;
    contacts[chain.left][chain.right] += count;
    contacts[chain.right][chain.left] += count;
  }
  return contacts;
}

}  // namespace nurbify
