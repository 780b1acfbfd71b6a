cmake_minimum_required(VERSION 3.22)
project(row LANGUAGES CXX)

find_package(Stopewright REQUIRED COMPONENTS Schedule)
add_executable(row row.cpp)
target_link_libraries(row PRIVATE Stopewright::Schedule)
