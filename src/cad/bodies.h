#pragma once

#include <TopoDS_Shape.hxx>

#include "cad/write_step.h"

namespace nurbify {

struct KernelBodies {
  TopoDS_Shape shape;  ///< a compound, if there are several
  std::vector<ShellGroup> groups;
};

/// The B-rep, times `scale`, in the kernel: a solid for each closed shell that faces outward, with those that face
/// inward as its cavities, and a shell for each open one. Adds a flaw for each thing that the kernel rejects.
KernelBodies build_bodies(const Brep& brep, const FileGeometry& geometry, double scale, std::vector<Flaw>& flaws);

}  // namespace nurbify
