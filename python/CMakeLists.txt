# The package is put together in <build>/python/nurbify, where PYTHONPATH can find it.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin DOC "The Python to build the module for" REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED)

Python_add_library(nurbify_python MODULE WITH_SOABI core/geometry.cpp core/module.cpp core/options.cpp)
set_target_properties(nurbify_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY nurbify CXX_VISIBILITY_PRESET hidden)
target_compile_definitions(nurbify_python PRIVATE NURBIFY_VERSION="${PROJECT_VERSION}")
target_compile_options(nurbify_python PRIVATE -O1)  # the bindings only hand work on
target_link_libraries(nurbify_python PRIVATE nurbify nurbify_allocator pybind11::headers)
target_link_options(nurbify_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

# Debian's Python looks in a folder without its version under /usr, and in one with it under any other prefix.
install(CODE "set(python_version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})" COMPONENT python)
install(CODE [[
  if(CMAKE_INSTALL_PREFIX MATCHES "/usr$")
    set(python_version 3)
  endif()]] COMPONENT python)
set(packages "lib/python\${python_version}/dist-packages")
install(TARGETS nurbify_python DESTINATION ${packages}/nurbify COMPONENT python)

file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} nurbify/*.py nurbify/*.pyi nurbify/py.typed)
foreach(file IN LISTS files)
  configure_file(${file} ${file} COPYONLY)
  cmake_path(GET file PARENT_PATH folder)
  install(FILES ${file} DESTINATION ${packages}/${folder} COMPONENT python)
endforeach()

# Debian's FreeCAD takes each package in the namespace `freecad` that the system's Python finds for an add-on.
install(DIRECTORY ../addon/freecad DESTINATION ${packages} COMPONENT python PATTERN __pycache__ EXCLUDE)

set(python_for_debian "python3 (>= ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})")
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${python_for_debian}, python3 (<< 3.${next_minor}), python3-numpy" PARENT_SCOPE)
