cmake_minimum_required(VERSION 3.10)
project(legacy)
set(CMAKE_CXX_STANDARD 14)

add_subdirectory(SMI)
include_directories(SMI/include)

set(COUNT 100)
configure_file(settings.h.in settings.h)
include_directories(${CMAKE_BINARY_DIR})

smi_target(app "${CMAKE_CURRENT_SOURCE_DIR}/topology.json" "${CMAKE_CURRENT_SOURCE_DIR}/host.cpp"
           "${CMAKE_CURRENT_SOURCE_DIR}/first.cl;${CMAKE_CURRENT_SOURCE_DIR}/second.cl" 4 8 8 ON)
smi_target(manual uniform.json manual_host.cpp second.cl 2)

add_executable(timer timer.cpp)
target_link_libraries(timer PRIVATE m)

enable_testing()
add_test(NAME with_mpirun COMMAND mpirun -np 4 ./app_host WORKING_DIRECTORY "${CMAKE_BINARY_DIR}/app")
