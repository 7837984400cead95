cmake_minimum_required(VERSION 3.20...3.31)
project(mdd LANGUAGES CXX)

option(MDD_WERROR "Treat compiler warnings as errors" OFF)
option(MDD_SANITIZE "Build with assertions, AddressSanitizer and UBSan" OFF)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  message(FATAL_ERROR "The kernel needs g++ or clang++; on Windows, those of MinGW-w64.")
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS mdd/kernel/*/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_compile_features(_kernel PRIVATE cxx_std_20)
# A folder compiles as one unit: the standard headers cost more than most of our files.
set_target_properties(_kernel PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
target_include_directories(_kernel PRIVATE mdd/kernel)
target_link_libraries(_kernel PRIVATE Threads::Threads)
# No fused multiply-add: a result is the same on every processor.
target_compile_options(_kernel PRIVATE -Wall -Wextra -Wshadow -Wno-psabi -ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT APPLE)
  # popcnt is in numpy's own baseline, and a processor without prefetchw ignores it.
  target_compile_options(_kernel PRIVATE -mpopcnt -mprfchw)
  # Intel's Skylake family cannot cache the decoding of a jump that crosses a 32-byte boundary.
  include(CheckCXXCompilerFlag)
  set(aligned_jumps -Wa,-mbranches-within-32B-boundaries)
  check_cxx_compiler_flag(${aligned_jumps} CAN_ALIGN_JUMPS)
  target_compile_options(_kernel PRIVATE $<$<BOOL:${CAN_ALIGN_JUMPS}>:${aligned_jumps}>)
endif()

if(MINGW)
  # Python does not search the PATH for the libraries of the compiler.
  target_link_options(_kernel PRIVATE -static)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT MDD_SANITIZE)
  # Loading the whole C++ library would cost each run of the command a millisecond.
  include(CheckLinkerFlag)
  set(own_runtime -static-libstdc++ -Wl,--exclude-libs,ALL -Wl,--gc-sections)
  check_linker_flag(CXX "${own_runtime}" CAN_LINK_RUNTIME)
  if(CAN_LINK_RUNTIME)
    target_link_options(_kernel PRIVATE ${own_runtime})
  endif()
endif()

if(MDD_WERROR)
  target_compile_options(_kernel PRIVATE -Werror)
endif()
if(MDD_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_kernel PRIVATE ${sanitizers} -UNDEBUG -O1 -g1 -fno-omit-frame-pointer)
  target_link_options(_kernel PRIVATE ${sanitizers})
endif()

install(TARGETS _kernel LIBRARY DESTINATION mdd)
