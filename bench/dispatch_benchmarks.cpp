// Usage: dispatch_benchmarks [--benchmark_OPTION...] [CASE [the options of redline run]]
#include <benchmark/benchmark.h>

#include <cstdio>
#include <exception>

#include "grid/dc/power_flow.hpp"
#include "workload.hpp"

namespace redline::bench {
namespace {

/// The work of one period, on average.
void report_counts(benchmark::State& state, const SolverCounts& total, int periods_each) {
  const double periods = static_cast<double>(state.iterations()) * periods_each;
  state.counters["rounds"] = total.rounds / periods;
  state.counters["ip_iterations"] = total.iterations / periods;
}

void step(Simulator& simulator, SolverCounts& total) {
  const SolverCounts& counts = simulator.step().dispatch.counts;
  total.rounds += counts.rounds;
  total.iterations += counts.iterations;
}

/// The first period, with the set-up and the factorisation of the network.
void cold_solve(benchmark::State& state, const Workload* workload) {
  SolverCounts total;
  for ([[maybe_unused]] auto _ : state) {
    Simulator simulator = workload->simulator();
    step(simulator, total);
  }
  report_counts(state, total, 1);
}

/// Each later period in turn, from the one before it.
void warm_solve(benchmark::State& state, const Workload* workload) {
  Simulator simulator = workload->simulator();
  simulator.step();
  if (simulator.done()) {
    state.SkipWithError("a warm solve needs a run of two periods or more");
    return;
  }
  SolverCounts total;
  for ([[maybe_unused]] auto _ : state) {
    if (simulator.done()) {
      state.PauseTiming();
      simulator = workload->simulator();
      simulator.step();
      state.ResumeTiming();
    }
    step(simulator, total);
  }
  report_counts(state, total, 1);
}

void whole_day(benchmark::State& state, const Workload* workload) {
  SolverCounts total;
  int periods = 0;
  for ([[maybe_unused]] auto _ : state) {
    Simulator simulator = workload->simulator();
    while (!simulator.done()) step(simulator, total);
    periods = simulator.next_period();
  }
  report_counts(state, total, periods);
}

struct Offer {
  int bus = 0;
  double price = 0;
  double size = 0;
};

/// One for each piece of each cost curve, and one for shedding each load.
std::vector<Offer> offers_of(const Network& network, double shed_cost) {
  std::vector<Offer> offers;
  for (const Unit& unit : network.units) {
    double price = unit.cost.linear, start = 0;
    for (const CostCurve::Kink& kink : unit.cost.kinks) {
      offers.push_back({unit.bus, price, kink.at - start});
      price += kink.rise;
      start = kink.at;
    }
    offers.push_back({unit.bus, price, unit.maximum - start});
  }
  for (int bus = 0; bus < std::ssize(network.buses); ++bus) {
    if (const double demand = network.buses[bus].demand; demand > 0)
      offers.push_back({bus, shed_cost, demand});
  }
  return offers;
}

/// What any method must do in a period even if it is told the prices: one pass over the offers to take those
/// below them, and one network solve for the flows.
void period_floor(benchmark::State& state, const Workload* workload) {
  const Network& network = workload->study->network;
  const DispatchSettings& settings = workload->options.dispatch;
  Simulator simulator = workload->simulator();
  const Conditions conditions = simulator.upcoming();
  const std::vector<double> price = simulator.step().dispatch.price;
  const std::vector<Offer> offers = offers_of(network, settings.shed_cost);
  const PowerFlow power_flow(network, conditions.line_on, settings.use_voltages);

  Vector injection, flow;
  injection.resize(power_flow.buses());
  for ([[maybe_unused]] auto _ : state) {
    for (int bus = 0; bus < power_flow.buses(); ++bus) injection[bus] = -conditions.demand[bus];
    for (const Offer& offer : offers) injection[offer.bus] += offer.price < price[offer.bus] ? offer.size : 0;
    power_flow.solve(injection, flow);
    benchmark::DoNotOptimize(flow.data());
  }
}

}  // namespace
}  // namespace redline::bench

int main(int count, char** arguments) try {
  using namespace redline::bench;
  benchmark::Initialize(&count, arguments);
  const Workload workload({arguments + 1, arguments + count});
  for (const auto& [name, function] : {std::pair{"cold_solve", &cold_solve},
                                       {"warm_solve", &warm_solve},
                                       {"whole_day", &whole_day},
                                       {"period_floor", &period_floor}}) {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers
    benchmark::RegisterBenchmark(name, function, &workload)->Unit(benchmark::kMicrosecond);
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
} catch (const std::exception& error) {
  std::fprintf(stderr, "dispatch_benchmarks: %s\n", error.what());
  return 2;
}
