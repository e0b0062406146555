find_package(GTest REQUIRED)
include(GoogleTest)

add_compile_options(-O1)  # tests compile faster; the library that they call stays optimised
# From GCC 13 on, -O2 implies these, and the precompiled header serves only where they are the same.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-munroll-only-small-loops NURBIFY_HAS_SMALL_UNROLLING)
if(NURBIFY_HAS_SMALL_UNROLLING AND NOT NURBIFY_SANITIZE)
  add_compile_options(-munroll-only-small-loops -mvzeroupper)
endif()

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC nurbify_brep GTest::gmock GTest::gtest_main PRIVATE nurbify::file_formats)

# Draws parts and opens written models in Open CASCADE, as a user's CAD system would.
nurbify_import(occt_modelling Standard.hxx opencascade TKBO TKPrim TKFillet TKMesh TKOffset)
add_library(test_kernel STATIC kernel/free_shapes.cpp kernel/imported_model.cpp kernel/random_part.cpp kernel/random_shape.cpp)
target_link_libraries(test_kernel PUBLIC test_support PRIVATE nurbify_report nurbify::occt nurbify::occt_modelling)

add_custom_target(unit_tests)

# One program for each folder of tests, named test_<folder>, linked with the libraries given.
function(nurbify_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
    nurbify_share_headers(test_${folder})
    add_dependencies(unit_tests test_${folder})
    gtest_discover_tests(test_${folder} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
  endif()
endfunction()

nurbify_tests(core nurbify_core)
nurbify_tests(spline nurbify_spline)
nurbify_tests(analytic nurbify_analytic)
nurbify_tests(mesh nurbify_mesh)
nurbify_tests(brep nurbify_brep)
nurbify_tests(scan nurbify_scan)
nurbify_tests(io nurbify_io)
nurbify_tests(clean nurbify_clean)
nurbify_tests(fit nurbify_fit)
nurbify_tests(param nurbify_param)
nurbify_tests(layout nurbify_layout)
nurbify_tests(features nurbify_features)
nurbify_tests(part nurbify_pipeline test_kernel)
nurbify_tests(cad nurbify_pipeline test_kernel nurbify::occt nurbify::occt_modelling)
nurbify_tests(pipeline nurbify_pipeline test_kernel)
nurbify_tests(cli nurbify_io)
add_dependencies(test_cli nurbify_cli make_example)
target_compile_definitions(test_cli PRIVATE NURBIFY_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
nurbify_tests(released nurbify)
target_compile_definitions(test_released PRIVATE NURBIFY_RELEASED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/released/files")

# The module, batches, the report in a browser, and the packages: a test for each file, run by pytest.
if(NURBIFY_PYTHON)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME python.${name} COMMAND ${Python_EXECUTABLE} -m pytest -q ${file})
    set_tests_properties(python.${name} PROPERTIES ENVIRONMENT NURBIFY_BUILD_DIR=${PROJECT_BINARY_DIR} TIMEOUT 900)
  endforeach()
endif()

add_subdirectory(fuzz)
