cmake_minimum_required(VERSION 3.22)
project(step_a_day LANGUAGES CXX)

find_package(redline REQUIRED COMPONENTS simulation)
add_executable(step_a_day step_a_day.cpp)
target_link_libraries(step_a_day PRIVATE redline::simulation)
