// The steps round the fitter that single faces and networks have in common.
#pragma once

#include "pipeline/body/body.h"

namespace nurbify {

/// Keeps about max_samples of them, in order, among them all that are on a border or `pinned`.
void thin_samples(std::vector<Sample>& samples, const std::vector<bool>& pinned, unsigned seed);

/// The fitter sees only some of the points. Where the goal is too strict for those to vouch for the rest, this measures
/// all of them and refines the fit with the ones that miss.
void cover_all_points(Fitter& fitter, const ModelMaker& make_model, std::span<const Vec3> points, const Job& job);

std::vector<Vec3> points_at(const Fitter& fitter, const std::vector<Place>& places);

BodyFit body_fit(const Fitter& fitter, Model model, const BodyReport& report);

}  // namespace nurbify
