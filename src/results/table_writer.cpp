#include "results/table_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/cell_text.hpp"
#include "redline/error.hpp"
#include "sampling/outage_spells.hpp"

namespace redline::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBatchBytes = 1 << 20;
constexpr std::size_t kWriteBytes = 1 << 16;  ///< text gathered for one write

constexpr std::string_view kPeriodColumns =
    ",operating_cost,penalty,demand,shed,curtailed,spill,lines_normal,lines_lte,lines_ste,scarcity,"
    "security_violation,security_penalty,subproblems,rounds,iterations,guesses,fallbacks,rows,columns,nodes,"
    "gap,proved";

template <class... Numbers>
void append_values(std::vector<double>& values, Numbers... numbers) {
  values.insert(values.end(), {static_cast<double>(numbers)...});
}

void append_period_totals(std::vector<double>& values, const Dispatch& d, bool scarce, Parts parts) {
  const SolverCounts& n = d.counts;
  append_values(values, d.operating_cost, d.penalty, d.total_demand, d.total_shed, d.total_curtailed,
                d.total_spill, d.lines_normal, d.lines_lte, d.lines_ste, scarce, d.security_violation,
                d.security_penalty, n.subproblems, n.rounds, n.iterations, n.guesses, n.fallbacks, n.rows,
                n.columns, n.nodes, d.gap, d.proved);
  if (parts.has(Part::commitment)) append_values(values, d.start_cost, d.starts, d.quick_starts);
  if (parts.has(Part::reserves))
    append_values(values, d.reserve_cost, sum_of(d.reserve_shortage), d.reserve_penalty);
  if (parts.has(Part::ac))
    append_values(values, d.ac.losses, d.ac.excess_losses, d.ac.total_reactive_shortfall,
                  d.ac.excess_reactive_losses);
}

const std::vector<double>& ac_row(Table table, const AcDispatch& ac) {
  switch (table) {
    case Table::voltages:
      return ac.voltage;
    case Table::loadings:
      return ac.loading;
    case Table::reactive_generation:
      return ac.reactive_generation;
    case Table::reactive_flows:
      return ac.reactive_flow;
    case Table::losses:
      return ac.loss;
    case Table::reactive_losses:
      return ac.reactive_loss;
    default:
      return ac.reactive_shortfall;
  }
}

void append_number_cells(std::string& row, std::initializer_list<double> values) {
  std::array<char, 1 + kNumberRoom> cell{','};
  for (const double value : values) row.append(cell.data(), write_number(cell.data() + 1, value));
}

std::string bus_table(const Network& network) {
  std::string text = "bus,name,area,reference,latitude,longitude\n";
  for (const Bus& bus : network.buses) {
    text += fmt::format("{},{},{},{:d}", text_cell(bus.id), text_cell(bus.name), text_cell(bus.area),
                        bus.reference);
    if (bus.place) append_number_cells(text, {bus.place->latitude, bus.place->longitude});
    text += bus.place ? "\n" : ",,\n";
  }
  return text;
}

std::string line_table(const Network& network, const Tally& tally) {
  std::string text = "line,from,to,lte_hours,ste_hours,peak_loading\n";
  for (std::size_t l = 0; l < network.lines.size(); ++l) {
    const Line& line = network.lines[l];
    text += fmt::format("{},{},{}", text_cell(line.id), text_cell(network.buses[line.from].id),
                        text_cell(network.buses[line.to].id));
    append_number_cells(text,
                        {tally.lines[l].lte_hours, tally.lines[l].ste_hours, tally.lines[l].peak_loading});
    text += '\n';
  }
  return text;
}

std::string forced_outage_table(const Study& study, const Options& options) {
  std::string text = "element,start,end\n";
  for (const auto& [outage, start, end] : sampling::outage_spells(study, options)) {
    text += fmt::format("{},{},{}\n", text_cell(study.uncertainty.outages[outage].id), format_time(start),
                        format_time(end));
  }
  return text;
}

}  // namespace

TableSet tables_of_run(const Study& study, Parts parts, TableSet wanted) {
  if (study.uncertainty.outages.empty()) wanted.chosen.reset(static_cast<int>(Table::forced_outages));
  return parts.tables_among(wanted);
}

TableWriter::TableWriter(fs::path folder, const Study& study, Parts parts, TableSet tables,
                         const Lengths* resume_at)
    : folder_(std::move(folder)),
      study_(study),
      network_(study.network),
      parts_(parts),
      committable_(committable_units(study)),
      tables_(tables_of_run(study, parts, tables)) {
  for (int index = 0; index <= static_cast<int>(Table::ratings); ++index) {
    if (tables_.chosen[index]) open(static_cast<Table>(index), resume_at);
  }
}

std::string TableWriter::header_of(Table table) const {
  std::string header = "time";
  if (table == Table::periods) {
    header += kPeriodColumns;
    if (parts_.has(Part::commitment)) header += ",start_cost,starts,quick_starts";
    if (parts_.has(Part::reserves)) header += ",reserve_cost,reserve_shortage,reserve_penalty";
    if (parts_.has(Part::ac)) header += ",losses,excess_losses,reactive_shortfall,excess_reactive_losses";
  } else if (table == Table::constraints) {
    header += ",period,kind,line,bus,contingency,value,limit,shadow_price,violation";
    if (parts_.has(Part::interfaces)) header += ",interface";
  } else if (table == Table::ratings) {
    header += ",period,line,in_service,normal,lte,ste";
  } else {
    for (const std::string& column : element_columns(table, study_))
      header.append(",").append(text_cell(column));
  }
  return header + '\n';
}

void TableWriter::open(Table table, const Lengths* resume_at) {
  const fs::path finished = folder_ / file_of(table);
  const fs::path partial = fs::path(finished).concat(kPartialSuffix);
  // An earlier attempt may have been killed while it gave the tables their final names.
  if (resume_at != nullptr && fs::exists(finished) && !fs::exists(partial)) fs::rename(finished, partial);
  streams_.push_back({table, OutputFile(partial), {}, {}});
  OutputFile& file = streams_.back().file;
  if (resume_at == nullptr) {
    file.truncate(0);
    file.append(header_of(table));
    return;
  }
  const auto length = resume_at->find(name_of(table));
  if (length == resume_at->end() || file.size() < length->second)
    throw InputError(partial.string() + " is shorter than its checkpoint says; --force starts again");
  file.truncate(length->second);
}

void TableWriter::add(const PeriodResult& period, bool scarce) {
  const Conditions& conditions = *period.conditions;
  const Dispatch& dispatch = period.dispatch;
  times_.push_back(format_time(period.time));
  std::size_t bytes = times_.size() * sizeof(std::string);
  for (Stream& stream : streams_) {
    std::vector<double>& values = stream.values;
    const auto append = [&values](const auto& row) { values.insert(values.end(), row.begin(), row.end()); };
    switch (stream.table) {
      case Table::periods:
        append_period_totals(values, dispatch, scarce, parts_);
        break;
      case Table::generation:
        append(dispatch.generation);
        break;
      case Table::flows:
        append(dispatch.flow);
        append(dispatch.link_flow);
        break;
      case Table::zones:
        append(dispatch.zone);
        break;
      case Table::allowed_zones:
        append(period.allowed_zone);
        break;
      case Table::prices:
        append(dispatch.price);
        break;
      case Table::energy_prices:
        append(dispatch.energy_price);
        break;
      case Table::congestion_prices:
        std::ranges::transform(dispatch.price, dispatch.energy_price, std::back_inserter(values),
                               std::minus{});
        break;
      case Table::demand:
        append(conditions.demand);
        break;
      case Table::shed:
        append(dispatch.shed);
        break;
      case Table::spill:
        append(dispatch.spill);
        break;
      case Table::constraints:
        add_constraints(stream.rows, period);
        break;
      case Table::ratings:
        add_rating_changes(stream.rows, period, conditions);
        break;
      default:
        add_optional_row(stream, period);
    }
    bytes += values.size() * sizeof(double) + stream.rows.size();
  }
  if (bytes >= kBatchBytes) flush();
}

// In the order of element_columns().
void TableWriter::add_optional_row(Stream& stream, const PeriodResult& period) const {
  const Dispatch& dispatch = period.dispatch;
  std::vector<double>& values = stream.values;
  const auto append = [&values](const auto& row) { values.insert(values.end(), row.begin(), row.end()); };
  if (stream.table == Table::commitment) {
    for (const int u : committable_) values.push_back(period.conditions->unit_on[u]);
  } else if (stream.table == Table::storage) {
    for (const auto* row : {&dispatch.energy, &dispatch.charge, &dispatch.discharge}) append(*row);
  } else if (stream.table == Table::interfaces) {
    append(dispatch.interface_flow);
  } else if (part_of(stream.table) == Part::ac) {
    append(ac_row(stream.table, dispatch.ac));
  } else {
    for (std::size_t r = 0; r < network_.reserves.size(); ++r) {
      if (network_.reserves[r].day_ahead_only) continue;
      if (stream.table == Table::reserve_prices) {
        values.push_back(dispatch.reserve_price[r]);
      } else {
        append_values(values, period.conditions->requirement[r], dispatch.reserve_shortage[r]);
        append(dispatch.reserve_held[r]);
      }
    }
  }
}

void TableWriter::add_constraints(std::string& rows, const PeriodResult& period) const {
  constexpr std::array<std::string_view, 4> kKinds = {"flow", "security", "angle", "interface"};
  for (const BindingConstraint& limit : period.dispatch.binding) {
    const bool on_bus = limit.kind == BindingConstraint::Kind::angle;
    const bool on_interface = limit.kind == BindingConstraint::Kind::interface;
    fmt::format_to(std::back_inserter(rows), "{},{},{},{},{},{}", times_.back(), period.index,
                   kKinds[static_cast<int>(limit.kind)],
                   on_bus || on_interface ? "" : text_cell(network_.lines[limit.element].id),
                   on_bus ? text_cell(network_.buses[limit.element].id) : "",
                   text_cell(limit.contingency_id));
    append_number_cells(rows, {limit.value, limit.limit, limit.shadow_price, limit.violation});
    if (parts_.has(Part::interfaces)) rows += ',';
    if (on_interface) rows += text_cell(network_.interfaces[limit.element].id);
    rows += '\n';
  }
}

void TableWriter::add_rating_changes(std::string& rows, const PeriodResult& period,
                                     const Conditions& conditions) {
  if (conditions.ratings == written_ratings_ && conditions.line_on == written_line_on_) return;
  for (std::size_t l = 0; l < network_.lines.size(); ++l) {
    const Ratings& ratings = conditions.ratings[l];
    if (!written_ratings_.empty() && ratings == written_ratings_[l] &&
        conditions.line_on[l] == written_line_on_[l])
      continue;
    fmt::format_to(std::back_inserter(rows), "{},{},{},{}", times_.back(), period.index,
                   text_cell(network_.lines[l].id), conditions.line_on[l]);
    append_number_cells(rows, {ratings.normal, ratings.lte, ratings.ste});
    rows += '\n';
  }
  assume_ratings(conditions);
}

void TableWriter::assume_ratings(const Conditions& conditions) {
  written_ratings_ = conditions.ratings;
  written_line_on_ = conditions.line_on;
}

void TableWriter::write_period_rows(Stream& stream) {
  const std::size_t width = stream.values.size() / times_.size();
  text_.resize(std::max(text_.size(), kWriteBytes + (width + 2) * (kNumberRoom + 1)));
  char* out = text_.data();
  const double* value = stream.values.data();
  for (const std::string& time : times_) {
    out = std::copy(time.begin(), time.end(), out);
    for (const double* end = value + width; value != end; ++value) {
      *out = ',';
      out = write_number(out + 1, *value);
    }
    *out++ = '\n';
    if (out >= text_.data() + kWriteBytes || &time == &times_.back()) {
      stream.file.append({text_.data(), out});
      out = text_.data();
    }
  }
}

TableWriter::Lengths TableWriter::flush() {
  Lengths lengths;
  for (Stream& stream : streams_) {
    if (has_row_a_period(stream.table) && !times_.empty()) write_period_rows(stream);
    stream.file.append(stream.rows);
    stream.values.clear();
    stream.rows.clear();
    lengths[name_of(stream.table)] = stream.file.size();
  }
  times_.clear();
  return lengths;
}

std::vector<OutputFile*> TableWriter::files() {
  std::vector<OutputFile*> files;
  files.reserve(streams_.size());
  for (Stream& stream : streams_) files.push_back(&stream.file);
  return files;
}

void TableWriter::sync() { sync_together(files()); }

void TableWriter::finish(const Tally& tally, const Options& options, bool durable) {
  flush();
  for (const Table table : {Table::buses, Table::lines, Table::forced_outages}) {
    if (!tables_.has(table)) continue;
    streams_.push_back({table, OutputFile((folder_ / file_of(table)).concat(kPartialSuffix)), {}, {}});
    OutputFile& file = streams_.back().file;
    file.truncate(0);
    file.append(table == Table::buses   ? bus_table(network_)
                : table == Table::lines ? line_table(network_, tally)
                                        : forced_outage_table(study_, options));
  }
  publish_together(files(), durable);
}

}  // namespace redline::io
