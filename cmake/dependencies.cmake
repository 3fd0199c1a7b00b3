# Finds every system library, and names all that are missing in one message.

set(missing_libraries "")
set(missing_packages "")
# require(<Debian package> <arguments of find_package>)
macro(require package name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    string(APPEND missing_libraries " ${name}")
    string(APPEND missing_packages " ${package}")
  endif()
endmacro()

require(libcli11-dev CLI11 2.1)
require(libeigen3-dev Eigen3 3.4 NO_MODULE)
require(libfmt-dev fmt)
require(libhdf5-dev HDF5 1.10.7 COMPONENTS C)
require(libomp-dev OpenMP COMPONENTS CXX)
require(libpng-dev PNG)
require(nlohmann-json3-dev nlohmann_json 3.10)
if(SLIPWAVE_TESTS)
  require("libgtest-dev libgmock-dev" GTest)
endif()

if(missing_libraries)
  message(FATAL_ERROR "Missing or too old:${missing_libraries}\n"
                      "On Debian or Ubuntu, run:\n  sudo apt-get install${missing_packages}\n")
endif()
