# The target's source is always compiled, so that it cannot rot. The programs need Clang and -DNURBIFY_FUZZ=ON.
add_library(fuzz_source OBJECT fuzz_reader.cpp)
target_link_libraries(fuzz_source PRIVATE test_support)

if(NURBIFY_FUZZ)
  # The readers alone, compiled again with sanitizers.
  set(src ${PROJECT_SOURCE_DIR}/src)
  file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${src}/io/*.cpp)
  list(REMOVE_ITEM readers ${src}/io/write_scan.cpp)
  add_library(fuzz_readers OBJECT
    fuzz_reader.cpp ../support/sample_files.cpp ../support/sample_containers.cpp ${readers}
    ${src}/core/budget.cpp ${src}/core/output_file.cpp ${src}/core/parallel.cpp ${src}/core/progress.cpp
    ${src}/core/statistics.cpp ${src}/scan/neighbours.cpp ${src}/scan/piles.cpp)
  target_precompile_headers(fuzz_readers PRIVATE <Eigen/Geometry> <filesystem> <fmt/core.h> <map>)
  target_include_directories(fuzz_readers PRIVATE .. ${src} ${PROJECT_SOURCE_DIR}/include)
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(fuzz_readers PRIVATE -O1 -g1 -D_GLIBCXX_ASSERTIONS ${sanitizers})
  target_link_libraries(fuzz_readers PUBLIC Eigen3::Eigen fmt::fmt TBB::tbb nurbify::file_formats ${sanitizers})

  add_custom_target(fuzzers)
  foreach(format ply stl obj off pcd las ptx pts csv log grid e57 3mf glb gltf vtk vtp)
    add_executable(fuzz_${format})
    target_link_libraries(fuzz_${format} PRIVATE fuzz_readers)
    add_dependencies(fuzzers fuzz_${format})
  endforeach()
endif()
