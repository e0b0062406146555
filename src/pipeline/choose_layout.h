// Which layouts are tried for a body, and in what order.
#pragma once

#include "layout/layout.h"
#include "pipeline/body/body.h"

namespace nurbify {

LayoutOptions layout_options(const Job& job);

/// Offers layouts of one body until the caller is content: by the method that was asked for, and then by `simplify`,
/// which works on any mesh. If neither serves with the mesh's creases, both are tried again without them.
class LayoutChooser {
 public:
  /// Both must outlive the chooser. The mesh may be changed between layouts.
  LayoutChooser(const Scan& mesh, const Job& job);

  /// Throws ModelError if no method finds a valid layout.
  QuadLayout next();
  /// Says why the fit of the last layout does not serve, and where. False if nothing is left to try.
  bool reject(std::string_view reason, const std::vector<Vec3>& trouble);

  /// The method that made the last layout.
  Layout method() const { return method_; }
  /// What was given up on the way to it, and why.
  std::vector<std::string> warnings() const;

 private:
  /// False if nothing is left to try.
  bool fall_back(std::string_view reason);
  void give_up_creases(std::string_view reason);

  const Scan& mesh_;
  const Progress& progress_;
  LayoutOptions options_;
  Layout first_method_, method_;
  int rejected_ = 0;  // layouts by this method
  std::string why_no_creases_, why_simplify_;
};

}  // namespace nurbify
