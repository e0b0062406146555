cmake_minimum_required(VERSION 3.25)
project(nurbify VERSION 0.1.0 DESCRIPTION "3-D scans to NURBS CAD models" LANGUAGES CXX)

option(NURBIFY_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(NURBIFY_PYTHON "Build the Python module" ${PROJECT_IS_TOP_LEVEL})
option(NURBIFY_UNITY "Compile each folder as one source: quicker from nothing, slower after an edit" OFF)
option(NURBIFY_WERROR "Treat compiler warnings as errors" OFF)
option(NURBIFY_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(NURBIFY_SANITIZE_THREADS "Build with the thread sanitizer instead" OFF)
option(NURBIFY_FUZZ "Build libFuzzer targets for the readers (needs Clang)" OFF)

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/precompiled.cmake)
include(cmake/unity.cmake)

# One static library for each folder of src/. It may use only the folders that it links. Each source pays some seconds
# for Eigen's templates, so in a unity build a small folder JOINS another's library.
function(nurbify_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${name}/*.cpp)
  cmake_parse_arguments(PARSE_ARGV 1 module "" "JOINS" "USES;LIBRARIES")
  list(TRANSFORM module_USES PREPEND nurbify_)
  if(NURBIFY_UNITY AND module_JOINS)
    list(REMOVE_ITEM module_USES nurbify_${module_JOINS})
    add_library(nurbify_${name} ALIAS nurbify_${module_JOINS})
    target_sources(nurbify_${module_JOINS} PRIVATE ${sources})
    target_link_libraries(nurbify_${module_JOINS} PUBLIC ${module_USES} PRIVATE ${module_LIBRARIES})
    return()
  endif()
  add_library(nurbify_${name} STATIC ${sources})
  target_include_directories(nurbify_${name} PUBLIC include src)
  target_link_libraries(nurbify_${name} PUBLIC ${module_USES} Eigen3::Eigen fmt::fmt PRIVATE ${module_LIBRARIES})
  nurbify_share_headers(nurbify_${name})
  set_property(GLOBAL APPEND PROPERTY NURBIFY_OBJECTS $<TARGET_OBJECTS:nurbify_${name}>)  # for the shared library
endfunction()

nurbify_module(core LIBRARIES TBB::tbb nurbify::cholmod)
nurbify_module(spline USES core)
nurbify_module(analytic USES spline JOINS spline)
nurbify_module(mesh USES core LIBRARIES nurbify::cgal)
nurbify_module(scan USES mesh LIBRARIES nurbify::cgal JOINS mesh)
nurbify_module(brep USES analytic scan LIBRARIES nurbify::cgal)
nurbify_module(io USES scan LIBRARIES nurbify::file_formats)
nurbify_module(clean USES scan LIBRARIES nurbify::cgal)
nurbify_module(fit USES brep)
nurbify_module(param USES fit)
nurbify_module(layout USES spline scan LIBRARIES nurbify::lemon)
set_source_files_properties(src/layout/quads/matching.cpp src/part/free_form/min_cut.cpp PROPERTIES
  COMPILE_OPTIONS -std=c++17 SKIP_PRECOMPILE_HEADERS ON)  # for LEMON
nurbify_module(features USES analytic scan)
nurbify_module(part USES features param LIBRARIES nurbify::lemon)
nurbify_module(cad USES brep LIBRARIES nurbify::occt)
nurbify_module(report USES fit)
include(cmake/report_page.cmake)
nurbify_module(pose USES brep JOINS report)
nurbify_module(symmetry USES clean param layout JOINS report)
nurbify_module(wall USES fit part cad JOINS report)
nurbify_module(pipeline USES io clean param layout part cad pose symmetry wall report)

# These have no loops of arithmetic for -O3 to vectorise, only more code for it to copy.
set(plain_speed $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${is_sanitized}>>>:-O2>)
foreach(name io features part cad report pipeline)
  target_compile_options(nurbify_${name} PRIVATE ${plain_speed})
endforeach()
set_source_files_properties(${cgal_sources} PROPERTIES COMPILE_OPTIONS ${plain_speed})

# What users link: the public headers, and nothing of src/.
add_library(nurbify INTERFACE)
add_library(nurbify::nurbify ALIAS nurbify)
target_include_directories(nurbify INTERFACE include)
target_compile_features(nurbify INTERFACE cxx_std_20)
target_link_libraries(nurbify INTERFACE Eigen3::Eigen $<LINK_ONLY:nurbify_pipeline>)

add_library(nurbify_allocator OBJECT src/allocator/huge_pages.cpp)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(nurbify_cli ${cli_sources})
set_target_properties(nurbify_cli PROPERTIES OUTPUT_NAME nurbify)
target_compile_definitions(nurbify_cli PRIVATE NURBIFY_VERSION="${PROJECT_VERSION}")
target_link_libraries(nurbify_cli PRIVATE nurbify nurbify_allocator)
target_compile_options(nurbify_cli PRIVATE -O1)  # CLI11 is large, and runs once

if(NURBIFY_PYTHON)
  add_subdirectory(python)
endif()
add_subdirectory(packaging)

if(PROJECT_IS_TOP_LEVEL OR NURBIFY_TESTS)
  file(GLOB example_sources CONFIGURE_DEPENDS examples/*.cpp)
  add_executable(make_example ${example_sources})
  target_link_libraries(make_example PRIVATE nurbify)
endif()

if(NURBIFY_TESTS)
  enable_testing()
  add_subdirectory(tests)

  foreach(name part_soak make_part)
    add_executable(${name} bench/${name}.cpp)
    target_link_libraries(${name} PRIVATE nurbify_pipeline test_kernel)
  endforeach()

  find_package(benchmark REQUIRED)
  add_executable(nurbify_bench bench/kernels.cpp)
  target_link_libraries(nurbify_bench PRIVATE nurbify_pipeline test_support benchmark::benchmark)
endif()
