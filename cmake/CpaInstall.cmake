# cmake --install, find_package(cpa), pkg-config and CPack.

include(CMakePackageConfigHelpers)
set(cpa_config_dir "${CMAKE_INSTALL_DATADIR}/cmake/cpa")

install(DIRECTORY include/cpa TYPE INCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples/models TYPE DOC)
if(TARGET cpa-cli)
  install(TARGETS cpa-cli)
endif()

# Two export sets, so that a user of the core needs none of what cpa::io does.
foreach(target cpa cpa-io)
  if(TARGET ${target})
    install(TARGETS ${target} EXPORT ${target}-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
    install(EXPORT ${target}-targets NAMESPACE cpa:: DESTINATION "${cpa_config_dir}")
  endif()
endforeach()
configure_package_config_file(cmake/cpa-config.cmake.in cpa-config.cmake
  INSTALL_DESTINATION "${cpa_config_dir}")
write_basic_package_version_file(cpa-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES
  "${PROJECT_BINARY_DIR}/cpa-config.cmake" "${PROJECT_BINARY_DIR}/cpa-config-version.cmake"
  cmake/FindGMP.cmake cmake/FindGLPK.cmake cmake/CpaPrecompiled.cmake DESTINATION "${cpa_config_dir}")
install(DIRECTORY cmake/precompiled DESTINATION "${cpa_config_dir}")

# Relative to the .pc file, so that the installed tree can be moved.
file(RELATIVE_PATH cpa_pc_include
  "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
if(CPA_WITH_GLPK)
  set(cpa_pc_glpk_define -DCPA_WITH_GLPK)
  set(cpa_pc_glpk_library -lglpk)
endif()
foreach(module cpa cpa-io)
  configure_file(cmake/${module}.pc.in ${module}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${module}.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The cpa authors")
  set(CPACK_PACKAGE_VENDOR "The cpa authors")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev, libgmp-dev, libarchive-dev, nlohmann-json3-dev")
  if(CPA_WITH_GLPK)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libglpk-dev")
  endif()
  include(CPack)
endif()
