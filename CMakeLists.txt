cmake_minimum_required(VERSION 3.18)
project(pairwright LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(PAIRWRIGHT_SANITIZE "Build the kernels with AddressSanitizer and UBSan" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Each bind_NAME.cpp, which stands beside its headers, becomes the module pairwright.kernels._NAME.
file(GLOB bindings CONFIGURE_DEPENDS src/pairwright/kernels/*/bind_*.cpp)
foreach(source ${bindings})
  get_filename_component(stem ${source} NAME_WE)
  string(REPLACE "bind_" "_" name ${stem})
  nanobind_add_module(${name} NOMINSIZE NB_DOMAIN pairwright ${source})
  target_include_directories(${name} PRIVATE src/pairwright/kernels)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(PAIRWRIGHT_SANITIZE)
    target_compile_options(${name} PRIVATE
      -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=address,undefined)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION pairwright/kernels)
endforeach()
