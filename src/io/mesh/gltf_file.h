// Loading a glTF or GLB file through tinygltf, with guards for what that takes on trust. Pictures are never decoded.
#pragma once

#include <tiny_gltf.h>

#include <filesystem>
#include <string_view>

namespace nurbify {

/// Separate buffers are sought in `folder` and below it. The model's indices are not yet checked. Throws FormatError.
tinygltf::Model load_gltf(std::string_view bytes, const std::filesystem::path& folder);

/// Throws FormatError for an extension that may change the geometry.
void check_gltf_extensions(const std::vector<std::string>& required);

}  // namespace nurbify
