# Defines the target LAPACKE::LAPACKE: the C interface of LAPACK, with LAPACK itself.

find_package(LAPACK QUIET)
find_path(LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES lapacke openblas)
find_library(LAPACKE_LIBRARY NAMES lapacke openblas)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LAPACKE REQUIRED_VARS LAPACKE_LIBRARY LAPACKE_INCLUDE_DIR
                                  LAPACK_FOUND)
if(LAPACKE_FOUND AND NOT TARGET LAPACKE::LAPACKE)
  add_library(LAPACKE::LAPACKE UNKNOWN IMPORTED)
  set_target_properties(LAPACKE::LAPACKE PROPERTIES
                        IMPORTED_LOCATION ${LAPACKE_LIBRARY}
                        INTERFACE_INCLUDE_DIRECTORIES ${LAPACKE_INCLUDE_DIR}
                        INTERFACE_LINK_LIBRARIES LAPACK::LAPACK)
endif()
