// PGLib-UC's JSON. Every unit that is read must have a schedule.
#include "formats/pglib_uc/pglib_uc.hpp"

#include "commitment/units/unit_model.hpp"
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace redline;
  fuzzing::accept_or_refuse([&] {
    const commitment::Problem problem = io::parse_pglib_uc(fuzzing::text_file(data, size)).problem;
    for (const commitment::Generator& generator : problem.generators) {
      const commitment::UnitModel model(generator, problem.horizon());
      const std::vector<double> cost(model.modes() * problem.hours.size(), 1);
      std::vector<commitment::Mode> schedule(problem.horizon());
      fuzzing::require(model.cheapest(cost, schedule) < kInfinity);
    }
  });
  return 0;
}
