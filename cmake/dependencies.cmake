# Eigen 5 would turn down a request for 3.4.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "nurbify needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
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

# Open CASCADE 7.8 renamed the toolkits of STEP and IGES.
find_library(NURBIFY_TKDESTEP_LIBRARY TKDESTEP)
if(NURBIFY_TKDESTEP_LIBRARY)
  set(exchange_toolkits TKDESTEP TKDEIGES)
else()
  set(exchange_toolkits TKSTEPBase TKSTEP TKIGES)
endif()
nurbify_import(occt Standard.hxx opencascade
  TKernel TKMath TKG2d TKG3d TKGeomBase TKGeomAlgo TKBRep TKTopAlgo TKShHealing TKXSBase ${exchange_toolkits})
