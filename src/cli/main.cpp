#include "cli/program.hpp"

int main(int argc, char** argv) { return redline::cli::run_program(argc, argv); }
