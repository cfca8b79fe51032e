// Lines and switching devices.
#include <fmt/core.h>

#include "formats/psse/elements.hpp"

namespace redline::io::psse {
namespace {

Line line_between(const Record& record, bool is_closed, Field ratings, CaseBuilder& grid) {
  const BusEntry &from = grid.entry(record, {"I", 1}), &to = grid.entry(record, {"J", 2});
  Line line{.id = fmt::format("{}-{}-{}", grid.bus(from).id, grid.bus(to).id, label(record, {"CKT", 3})),
            .from = from.index,
            .to = to.index,
            .in_service = is_closed && from.is_live() && to.is_live()};
  line.ratings = grid.ratings(record, ratings, line.id);
  return line;
}

/// A Line is the same at both ends, so only equal shunts can be switched with it. Others go to its buses.
void read_line_shunts(const Record& record, Line& line, CaseBuilder& grid) {
  Complex at_from(record.number({"GI", 10, 20}, 0), record.number({"BI", 11, 21}, 0));
  Complex at_to(record.number({"GJ", 12, 22}, 0), record.number({"BJ", 13, 23}, 0));
  if (at_from.imag() == at_to.imag()) {
    line.charging += 2 * at_from.imag();
    at_from.imag(0);
    at_to.imag(0);
  }
  if (!line.in_service) return;
  grid.add_shunt(grid.entry(record, {"I", 1}), at_from * grid.base_mva());
  grid.add_shunt(grid.entry(record, {"J", 2}), at_to * grid.base_mva());
}

}  // namespace

void read_branch(const Record& record, CaseBuilder& grid) {
  Line line = line_between(record, record.status({"ST", 14, 24}), {"RATE1", 7, 8}, grid);
  line.resistance = record.number({"R", 4}, 0);
  line.reactance = record.number({"X", 5});
  line.charging = record.number({"B", 6}, 0);
  read_line_shunts(record, line, grid);
  grid.add(record, std::move(line));
}

void read_switching_device(const Record& record, CaseBuilder& grid) {
  constexpr double kDefaultReactance = 1e-4;
  const bool is_closed = record.code({"STAT", 17}, 0, 2, 1) != 0;  // 2 is stuck closed
  Line line = line_between(record, is_closed, {"RATE1", 5}, grid);
  line.reactance = record.number({"X", 4}, kDefaultReactance);
  grid.add(record, std::move(line));
}

}  // namespace redline::io::psse
