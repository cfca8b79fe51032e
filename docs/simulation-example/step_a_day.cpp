// Steps a grid through its series, with one line, link or unit out from 17:00 to 19:00.
#include <cstdio>
#include <redline/error.hpp>
#include <redline/io/read_study.hpp>
#include <redline/simulation/simulator.hpp>

int main(int argc, char** argv) try {
  using namespace redline;
  using namespace std::chrono_literals;
  if (argc != 4) throw InputError("usage: step_a_day CASE SERIES ID");

  const auto study = std::make_shared<const Study>(read_study({.case_path = argv[1], .series = {argv[2]}}));
  Simulator simulator(study, {.dispatch = {.model = Model::cmp_dc}, .step = 15min});
  const Options& options = simulator.options();
  const Time start = options.start.value_or(Time());

  double cost = 0;
  while (!simulator.done()) {
    const Time now = start + simulator.next_period() * options.step;
    const Duration time_of_day = now.time_since_epoch() % 24h;
    if (time_of_day == 17h) simulator.take_out(argv[3]);
    if (time_of_day == 19h) simulator.put_back(argv[3]);

    const Dispatch& dispatch = simulator.step().dispatch;
    cost += dispatch.operating_cost;
    std::printf("%s  %8.2f MW  %d lines beyond normal\n", format_time(now).c_str(), dispatch.total_demand,
                dispatch.lines_lte + dispatch.lines_ste);
  }
  std::printf("operating cost %.2f\n", cost);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
