cmake_minimum_required(VERSION 3.16)
project(consumer C)

foreach(unmet 1.999 2.0)
  find_package(toda ${unmet} QUIET)
  if(toda_FOUND)
    message(FATAL_ERROR "libtoda ${toda_VERSION} was taken for ${unmet}")
  endif()
endforeach()

find_package(toda 1.0 REQUIRED)
add_executable(consumer main.c)
target_link_libraries(consumer PRIVATE toda::toda)
