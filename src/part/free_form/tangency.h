// Which edges of the free-form faces are smooth, and the normals that the faces are to have along those.
#pragma once

#include <map>
#include <set>

#include "brep/assembly/wireframe.h"
#include "part/course.h"
#include "part/free_form/pin_face.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Where two faces differ, the one with less freedom has the say.
enum class Freedom { exact, swept, bicubic };

/// Beyond a border, whose face is -1, there is no freedom.
Freedom freedom_of(const Wireframe& frame, int face);

/// The angles between the normals of its two faces, at even steps.
std::vector<double> bends_along(const Wireframe& frame, const Wireframe::Edge& edge);

enum class Join { sharp, fading, smooth };

/// It refers to the frame, and follows its faces as they are bent.
class Tangency {
 public:
  /// The joins are decided here, once: a face that is bent part of the way would seem smoother in each round.
  Tangency(const Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses);

  Join join_of(int edge) const { return joins_[edge].kind; }

  /// Each seam takes the mean of its two faces. Where seams meet, those means contradict each other unless all the
  /// faces agree there first. Returns the corners of each face, with the normals that were agreed on.
  std::vector<std::vector<FaceCorner>> agree_at_corners();

  /// Once the edges have been moved. One that cannot follow, such as a line, may leave its corner out of the plane that
  /// was agreed on. A face that kept to both would be crimped there, so its normal gives way.
  void yield_to_edges();

  Rail rail_of(int edge, int face) const;

 private:
  struct EdgeJoin {
    Join kind = Join::sharp;
    double smooth_up_to = 0;
  };
  struct Fan {
    int vertex;
    std::set<int> faces;  ///< that join smoothly there
  };

  double smoothness_at(int edge, const Vec3& point) const;
  std::optional<Vec3> normal_at(int edge, int face, const Vec3& point) const;
  void find_fans();

  const Wireframe& frame_;
  double corner_reach_;
  std::vector<EdgeJoin> joins_;
  std::vector<Fan> fans_;
  std::map<std::pair<int, int>, Vec3> corner_normals_;  ///< by vertex and face
};

}  // namespace nurbify
