#pragma once

#include <string>
#include <string_view>

namespace nurbify {

/// "1 hole", "2 holes". Give `many` where adding an s is wrong.
inline std::string counted(std::size_t count, std::string_view one, std::string_view many = "") {
  const std::string noun(count == 1 || many.empty() ? one : many);
  return std::to_string(count) + ' ' + noun + (count != 1 && many.empty() ? "s" : "");
}

}  // namespace nurbify
