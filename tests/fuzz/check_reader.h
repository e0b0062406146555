#pragma once

#include <algorithm>
#include <string_view>

#include "io/formats.h"

namespace nurbify {

/// Whether any bytes at all give what read_scan() promises: a sound scan, or one line that names the file.
inline bool reads_or_refuses(std::string_view bytes, const std::string& name, const ReadOptions& options = {}) {
  try {
    const Scan scan = parse_scan(bytes, name, options).scan;
    const auto exists = [&](int corner) { return corner >= 0 && corner < scan.points.size(); };
    const auto finite = [](const Vec3& vector) { return vector.allFinite(); };
    return !scan.points.empty() && (scan.normals.empty() || scan.normals.size() == scan.points.size()) &&
           std::ranges::all_of(scan.points, finite) && std::ranges::all_of(scan.normals, finite) &&
           std::ranges::all_of(scan.triangles, [&](const Triangle& t) { return std::ranges::all_of(t, exists); });
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    return message.starts_with(name) && std::ranges::all_of(message, [](char c) { return c >= ' ' && c <= '~'; });
  }
}

}  // namespace nurbify
