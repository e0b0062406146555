// The vectors, errors and progress callback that the other headers share.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <stdexcept>
#include <string_view>

namespace nurbify {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;

/// The base of all that nurbify throws. The message is one sentence for the user.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file or an option that cannot be used.
struct InputError : Error {
  using Error::Error;
};

/// The input was usable, but no valid model could be made of it or written.
struct ModelError : Error {
  using Error::Error;
};

/// The progress callback asked to stop.
struct Cancelled : Error {
  Cancelled() : Error("interrupted") {}
};

/// Called often, on the caller's thread, with a few words on the work in hand. Return false to cancel.
using ProgressCallback = std::function<bool(std::string_view activity)>;

}  // namespace nurbify
