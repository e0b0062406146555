// The simplest exact surface that explains noisy samples.
#pragma once

#include <optional>

#include "features/revolution.h"
#include "features/scanned/judge_surface.h"

namespace nurbify {

Choice plane_through(std::span<const ScanSample> samples, double noise);

/// Keeps the type.
Choice refitted(const ExactSurface& start, std::span<const ScanSample> samples, double noise);

/// Tries each type, and takes one with more freedoms only if it explains significantly more. `known` may be any surface
/// that is near the samples.
Choice choose_surface(std::span<const ScanSample> samples, const std::optional<ExactSurface>& known,
                      const Accuracy& scan);

/// A surface about an axis that is known from elsewhere, if the freedoms that this saves outweigh what it loses against
/// the `free` choice.
std::optional<Choice> choose_about(const Axis& axis, std::span<const ScanSample> samples, const Choice& free,
                                   const Accuracy& scan);

}  // namespace nurbify
