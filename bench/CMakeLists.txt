find_package(benchmark REQUIRED)

add_library(bench_workload STATIC workload.cpp)
target_link_libraries(bench_workload PUBLIC redline::simulation redline::options fmt::fmt)
target_compile_definitions(bench_workload PRIVATE REDLINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(dispatch_benchmarks dispatch_benchmarks.cpp)
target_link_libraries(dispatch_benchmarks PRIVATE bench_workload benchmark::benchmark)

add_executable(dump_subproblems dump_subproblems.cpp)
target_link_libraries(dump_subproblems PRIVATE bench_workload)
