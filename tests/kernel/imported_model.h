// A STEP or IGES file as Open CASCADE opens it. Lengths are in millimetres.
#pragma once

#include <filesystem>
#include <memory>

#include "core/geometry.h"

namespace nurbify {

class ImportedModel {
 public:
  /// The loose faces of IGES are sewn, at a millionth of the diagonal, into shells. Throws if nothing is imported.
  explicit ImportedModel(const std::filesystem::path& path);

  bool valid() const;
  int solids() const;
  int shells() const;
  int faces() const;
  int closed_faces() const;  ///< those whose surface is closed in u
  int open_edges() const;
  int euler_number() const;       ///< 2 - 2 genus - border loops, summed over the shells
  double edge_tolerance() const;  ///< the widest
  double volume() const;          ///< of the closed shells; negative if they face inward
  double area() const;
  Box3 bounds() const;

  struct Pieces {
    bool valid;  ///< both operations succeeded, and gave valid shapes
    double inside_volume, outside_volume;
  };
  /// What a tool has in common with the model, and what it leaves of it.
  Pieces cut_with_box(const Box3& box) const;
  Pieces cut_with_cylinder(const Vec3& from, const Vec3& to, double radius) const;

 private:
  struct Shape;
  std::shared_ptr<const Shape> shape_;
};

}  // namespace nurbify
