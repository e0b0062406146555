# Most of what a source costs is the templates of Eigen, fmt and the standard library that it instantiates. With
# NURBIFY_UNITY the sources of a target are compiled as one, so names in their unnamed namespaces must differ.
if(NURBIFY_UNITY)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)  # it takes an included source for a header
  # Collecting garbage takes GCC a tenth of its time, and frees little.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1200000>)
  # These take it another tenth, and the code is no quicker for them.
  add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-fno-inline-functions-called-once;-fno-schedule-insns2>")
endif()

# These share little with their neighbours, and are slow enough to be worth a core of their own.
set(cgal_sources src/brep/face_mesher.cpp src/clean/connect_points.cpp src/mesh/crossings.cpp src/scan/delaunay.cpp)
set_source_files_properties(${cgal_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
