# `cmake --install` puts in place the program with its examples and manual, and the solver as a library
# without the power-system layers.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS redline COMPONENT program)
install(DIRECTORY data/example data/problems DESTINATION ${CMAKE_INSTALL_DATADIR}/redline COMPONENT program)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT program)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT program)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/redline)
install(TARGETS redline_base redline_linalg redline_solver EXPORT redline-targets
        ARCHIVE COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/redline/linalg include/redline/solver
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/redline COMPONENT library)
install(FILES include/redline/error.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/redline COMPONENT library)
install(EXPORT redline-targets NAMESPACE redline:: DESTINATION ${package_dir} COMPONENT library)

write_basic_package_version_file(redline-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/redline-config.cmake cmake/FindCHOLMOD.cmake ${PROJECT_BINARY_DIR}/redline-config-version.cmake
        DESTINATION ${package_dir} COMPONENT library)
