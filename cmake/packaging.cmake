# What `cmake --install`, `cpack` and `pip install` deliver. The examples are inside the program.

set_target_properties(slipwave PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(SKBUILD)
  install(TARGETS slipwave DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

include(GNUInstallDirs)
install(TARGETS slipwave)
# Laid out as in the checkout, so that the links between the pages hold.
install(FILES README.md TYPE DOC)
install(DIRECTORY docs schema TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The slipwave developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Elastic waves across imperfect contacts")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
