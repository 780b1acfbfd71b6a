cmake_minimum_required(VERSION 3.22)
project(lens LANGUAGES CXX)

find_package(Stopewright REQUIRED)
add_executable(lens lens.cpp)
target_link_libraries(lens PRIVATE Stopewright::Stopewright)
