// What becomes of a model when the kernel reads its file.
#pragma once

#include "cad/file_geometry.h"

namespace nurbify {

/// Whether a face touches itself, or two of its edges leave a corner so close together that their gaps could make them
/// cross.
bool is_delicate(const Brep& brep, const FileGeometry& geometry, double finest);

/// Open shells of neighbouring faces, which hold each face once. The kernel's time to read a shell grows with the
/// square of its faces.
std::vector<Brep::Shell> in_small_shells(const Brep& brep, std::size_t most_faces);

/// `faces` are the B-rep's, in the order of the STEP text. `widest_gap` is in millimetres.
std::vector<Flaw> read_back(const std::string& step, const std::vector<int>& faces, double widest_gap);

}  // namespace nurbify
