#include "cli/command.hpp"

namespace redline::cli {

// Each is defined in the file of its name.
Command solve_command();

std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(solve_command());
  return commands;
}

}  // namespace redline::cli
