slipwave_layer(USES slipwave_physics)

# The kernels are compiled once per instruction set, and optimised in every build type: a helper
# left out of line could be linked in its AVX-512 form into the baseline. They fuse only where they
# say mul_add, so that a point gets the same bits whichever loop computes it.
target_compile_options(slipwave_schemes PRIVATE -O2 -fno-tree-vectorize -ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(targets/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(targets/avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
endif()

# With checks of each pointer and each local's scope, a kernel takes minutes to compile. Its loads
# and stores, and its arithmetic, are still checked.
if(CMAKE_CXX_FLAGS_DEBUG MATCHES "-fsanitize=address")
  file(GLOB kernels targets/*.cpp)
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS
               -fno-sanitize-address-use-after-scope
               -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr,nonnull-attribute)
endif()
