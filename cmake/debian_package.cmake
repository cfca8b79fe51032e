# `cpack` makes a .deb of what `cmake --install` puts in place.
if(NOT PROJECT_IS_TOP_LEVEL OR SKBUILD)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Redline project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Simulates real-time economic dispatch that uses lines' emergency ratings safely.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libopenblas0-serial)
# A program that links the solver needs the first two, and one that links the simulator all four.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libsuitesparse-dev, zlib1g-dev, libtomlplusplus-dev")

if(REDLINE_NATIVE)
  set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/refuse_native_package.cmake)
  file(WRITE ${CPACK_PROJECT_CONFIG_FILE}
       "message(FATAL_ERROR \"A package must run on other machines: configure with -DREDLINE_NATIVE=OFF\")")
endif()
include(CPack)
