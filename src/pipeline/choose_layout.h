// Which layouts are tried for a body, and in what order.
#pragma once

#include "layout/layout.h"
#include "pipeline/body.h"

namespace nurbify {

/// Offers layouts of one mesh until the caller is content: first by the method that was asked for, then by
/// `simplify`, which works on any mesh, and last by that without creases.
class LayoutChooser {
 public:
  /// Both must outlive the chooser.
  LayoutChooser(const Scan& mesh, const Job& job);

  /// Throws ModelError if no method finds a valid layout.
  QuadLayout next();
  /// Says where the fit of the last layout folds or crosses itself. Throws ModelError if nothing is left to try.
  void reject(const std::vector<Vec3>& trouble);

  /// The method that made the last layout.
  Layout method() const { return method_; }
  /// What was given up on the way to it, and why.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  /// False if nothing is left to try.
  bool fall_back(std::string_view reason);

  const Scan& mesh_;
  const Progress& progress_;
  LayoutOptions options_;
  Layout method_;
  int rejected_ = 0;  // layouts by this method
  std::vector<std::string> warnings_;
};

}  // namespace nurbify
