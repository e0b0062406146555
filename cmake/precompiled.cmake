# Parsing Eigen and the standard library is a third of what a small source costs, so it is done once.
file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(nurbify_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(nurbify_precompiled PRIVATE Eigen3::Eigen fmt::fmt)
target_precompile_headers(nurbify_precompiled PRIVATE
  <Eigen/Core> <Eigen/Geometry> <fmt/format.h> <algorithm> <array> <filesystem> <functional> <map> <memory> <numeric>
  <optional> <queue> <set> <span> <string> <unordered_map> <vector>)

function(nurbify_share_headers target)
  target_precompile_headers(${target} REUSE_FROM nurbify_precompiled)
  target_compile_options(${target} PRIVATE -fPIC)  # as the header was compiled, in programs too
endfunction()
