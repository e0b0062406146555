# What `cmake --install` and CPack deliver: the command, its manual page, and a shared library with its headers.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# All modules in one library, so that its users need none of their dependencies but Eigen.
get_property(objects GLOBAL PROPERTY NURBIFY_OBJECTS)
add_library(nurbify_shared SHARED ${objects})
set_target_properties(nurbify_shared PROPERTIES
  OUTPUT_NAME nurbify EXPORT_NAME nurbify
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(nurbify_shared INTERFACE cxx_std_20)
target_link_libraries(nurbify_shared PUBLIC Eigen3::Eigen PRIVATE nurbify_pipeline)
target_link_options(nurbify_shared PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-Bsymbolic-functions LINKER:--no-undefined)

add_custom_command(OUTPUT nurbify.1.gz
  COMMAND ${CMAKE_COMMAND} -DNURBIFY=$<TARGET_FILE:nurbify_cli> -DVERSION=${PROJECT_VERSION}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake
  COMMAND gzip -9nf nurbify.1
  DEPENDS nurbify_cli manual.cmake nurbify.1.in)
add_custom_target(nurbify_manual ALL DEPENDS nurbify.1.gz)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nurbify)
write_basic_package_version_file(nurbify-config-version.cmake COMPATIBILITY SameMinorVersion)
install(TARGETS nurbify_cli)
install(TARGETS nurbify_shared EXPORT nurbify-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT nurbify-targets NAMESPACE nurbify:: DESTINATION ${config_folder})
install(FILES nurbify-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/nurbify-config-version.cmake DESTINATION ${config_folder})
install(DIRECTORY ../include/nurbify TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/nurbify.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ../docs/ TYPE DOC)
install(FILES ../LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The nurbify developers")
set(CPACK_PACKAGE_DESCRIPTION
  "Turns point clouds and meshes into STEP and IGES models, and measures scans\nagainst such models. Holds the command, the C++ library and the Python module.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-distributed, libeigen3-dev")
if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
