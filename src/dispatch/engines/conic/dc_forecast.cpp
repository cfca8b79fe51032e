#include "dispatch/engines/conic/dc_forecast.hpp"

#include "dispatch/engines/working_set/working_set_engine.hpp"
#include "redline/error.hpp"

namespace redline::dispatch {

std::optional<WindowSolution> dc_forecast(const LineTerms& terms) {
  const Window& window = terms.window();
  std::vector<const Conditions*> periods(window.size());
  for (int s = 0; s < window.size(); ++s) periods[s] = window[s].conditions;
  DcAngles dc(window.network(), false, {});
  try {
    dc.load(periods);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const DispatchObserver nobody;
  WorkingSetEngine engine(window, dc, nobody);
  const std::unique_ptr<WarmStart> start = engine.new_start();
  const Answer answer = engine.solve(terms, *start, {});
  return answer.status() == Answer::Status::optimal ? std::optional(answer.solution()) : std::nullopt;
}

std::vector<double> flat_values(const LiftedGrid& grid, const Vector& flows) {
  std::vector<double> values(grid.variables.size());
  std::fill_n(values.begin(), grid.nodes.size(), 1);
  for (const LiftedGrid::Pair& pair : grid.pairs) {
    const double power = flows[pair.lines[0]] / grid.network.base_mva;
    std::ranges::copy(std::array{1.0, power * power, power}, &values[pair.first_variable]);
  }
  return values;
}

std::pair<std::vector<double>, std::vector<double>> flat_point(const Window& window,
                                                               const AcRelaxation& relaxation,
                                                               const WholeProblem& whole,
                                                               const WindowSolution& forecast) {
  std::vector<double> x(whole.problem.columns()), y(whole.problem.rows());
  const auto place = [](const auto& values, const std::vector<int>& places, std::vector<double>& into,
                        double factor) {
    for (int k = 0; k < std::ssize(values); ++k) {
      if (places[k] >= 0) into[places[k]] = factor * values[k];
    }
  };
  for (int s = 0; s < std::ssize(whole.stages); ++s) {
    const WholeProblem::Stage& stage = whole.stages[s];
    const PeriodSolution& period = forecast.periods[s];
    place(period.x, stage.offer_columns, x, 1);
    place(flat_values(relaxation.at(s).grid, period.flow), stage.network.ac.variable_columns, x, 1);
    place(period.price, stage.network.balance_rows, y, window.probability(s) / stage.network.per_mw);
  }
  return {std::move(x), std::move(y)};
}

}  // namespace redline::dispatch
