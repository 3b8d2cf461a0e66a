cmake_minimum_required(VERSION 3.21)
project(foldless LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
option(FOLDLESS_SANITIZE "Build with ASan and UBSan" OFF)
option(FOLDLESS_KERNELS_ONLY "Build the kernels without Python, as a check of another compiler" OFF)

if(FOLDLESS_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1 -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS core/*.cpp)
file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS core/*.simd.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS core/bindings/*.cpp)
list(REMOVE_ITEM kernel_sources ${simd_sources} ${binding_sources})

add_library(kernels STATIC ${kernel_sources})
target_include_directories(kernels PUBLIC core)
# No fused multiply-add: a seed must give the same set on every CPU.
target_compile_options(kernels PRIVATE -Wall -Wextra -ffp-contract=off)

# Parsing headers is half of the build, so the files of a folder are compiled as one.
set_target_properties(kernels PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source ${kernel_sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

# Each *.simd.cpp is compiled once for each vector path; core/dispatch.hpp picks one at load.
function(add_simd_path name bytes)
  if(simd_sources)
    add_library(${name} OBJECT ${simd_sources})
    target_include_directories(${name} PRIVATE core)
    target_compile_definitions(${name} PRIVATE SIMD_PATH=${name} SIMD_BYTES=${bytes})
    target_compile_options(${name} PRIVATE -Wall -Wextra -ffp-contract=off ${ARGN})
    target_sources(kernels PRIVATE $<TARGET_OBJECTS:${name}>)
  endif()
endfunction()

add_simd_path(portable 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  add_simd_path(avx2 32 -mavx2 -mpopcnt -mbmi -mbmi2)
  add_simd_path(avx512 64 -mavx512f -mavx512bw -mavx512vl -mavx512dq -mpopcnt -mbmi -mbmi2)
  # Every x86 CPU that NumPy runs on has POPCNT.
  target_compile_options(kernels PUBLIC -mpopcnt)
endif()

if(NOT FOLDLESS_KERNELS_ONLY)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                  OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
  find_package(nanobind CONFIG REQUIRED)
  nanobind_add_module(_core NB_STATIC NOMINSIZE ${binding_sources})
  target_link_libraries(_core PRIVATE kernels)
  set_target_properties(_core nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  install(TARGETS _core LIBRARY DESTINATION foldless)
endif()
