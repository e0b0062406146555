#pragma once

#include <gmock/gmock.h>

#include "io/formats.h"
#include "support/sample_files.h"

namespace nurbify {

inline auto refuses_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

inline void expect_refusal(const std::string& content, const char* name, const char* words,
                           const ReadOptions& options = {}) {
  EXPECT_THAT([&] { parse_scan(content, name, options); }, refuses_with(words)) << content.substr(0, 300);
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size()) text.replace(at, from.size(), to);
  return text;
}

inline std::string sample(const std::string& name) {
  const std::vector<samples::File> files = samples::files();
  return std::ranges::find(files, name, &samples::File::name)->content;
}

/// The largest distance between points of the same index.
inline double distance_between(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  double largest = a.size() == b.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) largest = std::max(largest, (a[i] - b[i]).norm());
  return largest;
}

}  // namespace nurbify
