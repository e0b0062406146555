// What a stage returns if it may fail on sound input.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

struct Failure {
  std::string reason;        ///< a clause for the user, such as "the surface is too bumpy for it"
  std::vector<Vec3> places;  ///< where it went wrong, if that is known
};

/// A value, or why there is none.
template <class Value>
class [[nodiscard]] Outcome {
 public:
  Outcome(Value value) : state_(std::move(value)) {}
  Outcome(Failure failure) : state_(std::move(failure)) {}

  explicit operator bool() const { return state_.index() == 0; }
  const Failure& failure() const { return std::get<Failure>(state_); }

  /// These throw the failure as a ModelError, for a caller that has nothing else to try.
  Value& operator*() & { return value_of(*this); }
  const Value& operator*() const& { return value_of(*this); }
  Value operator*() && { return std::move(value_of(*this)); }
  Value* operator->() { return &value_of(*this); }
  const Value* operator->() const { return &value_of(*this); }

 private:
  template <class Self>
  static auto& value_of(Self& self) {
    if (!self) throw ModelError(self.failure().reason);
    return std::get<Value>(self.state_);
  }

  std::variant<Value, Failure> state_;
};

}  // namespace nurbify
