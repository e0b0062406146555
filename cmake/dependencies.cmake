find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

# An imported target nurbify::<name>, for packages whose own CMake files are missing or pull in too much.
function(nurbify_import name header suffix)
  add_library(nurbify::${name} INTERFACE IMPORTED GLOBAL)
  find_path(NURBIFY_${name}_INCLUDE ${header} PATH_SUFFIXES ${suffix} REQUIRED)
  target_include_directories(nurbify::${name} INTERFACE ${NURBIFY_${name}_INCLUDE})
  foreach(library IN LISTS ARGN)
    find_library(NURBIFY_${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(nurbify::${name} INTERFACE ${NURBIFY_${library}_LIBRARY})
  endforeach()
endfunction()

nurbify_import(cholmod cholmod.h suitesparse cholmod openblas)
target_link_libraries(nurbify::cholmod INTERFACE gomp)
nurbify_import(cgal CGAL/version.h "" mpfr gmp)
nurbify_import(lemon lemon/matching.h "" lemon)
nurbify_import(file_formats lzf.h liblzf lzf z zip pugixml tinygltf)
nurbify_import(occt Standard.hxx opencascade
  TKernel TKMath TKG2d TKG3d TKGeomBase TKGeomAlgo TKBRep TKTopAlgo TKShHealing TKXSBase TKSTEPBase TKSTEP TKIGES)
