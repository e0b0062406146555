// A scanner sees only some way into a bore.
#pragma once

#include "part/gaps/carry_faces.h"

namespace nurbify {

/// A border that goes round a cylinder or a cone.
struct BoreMouth : Remainder {
  Vec3 centre, onward;  ///< the unit direction into the gap
};

std::optional<BoreMouth> bore_mouth_of(const Remainder& remainder, const Filling& filling);

/// Whether they face each other on one surface.
bool are_one_bore(const BoreMouth& a, const BoreMouth& b, const Filling& filling);

/// Whether any of the points lies inside the bore between them.
bool is_blocked(const BoreMouth& a, const BoreMouth& b, std::span<const Vec3> points, double margin,
                const Filling& filling);

void bridge_bore(const BoreMouth& a, const BoreMouth& b, Filling& filling);

/// With a flat bottom just beyond the deepest point that was seen.
void cap_bore(const LabelledMesh& labelled, const BoreMouth& mouth, Filling& filling);

}  // namespace nurbify
