# find_package(nurbify) gives the target nurbify::nurbify.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
include(${CMAKE_CURRENT_LIST_DIR}/nurbify-targets.cmake)
