cmake_minimum_required(VERSION 3.22)
project(two_plants LANGUAGES CXX)

find_package(redline REQUIRED)
add_executable(two_plants two_plants.cpp)
target_link_libraries(two_plants PRIVATE redline::solver)
