#include "formats/inputs/held_inputs.hpp"

#include <fmt/core.h>

#include "formats/text/byte_archive.hpp"

namespace redline::io {
namespace {

constexpr std::string_view kHeldFolder = "/<memory>";

template <class... Parts>
std::string checksum_of_parts(const Parts&... parts) {
  ByteWriter writer;
  writer(parts...);
  return checksum_of(writer.bytes);
}

}  // namespace

std::filesystem::path HeldInputs::hold(matpower::CaseTables tables) {
  tables.name = fmt::format("{}/case-{}", kHeldFolder, cases.size() + 1);
  std::string checksum =
      checksum_of_parts(tables.base_mva, tables.bus.values, tables.gen.values, tables.branch.values,
                        tables.gencost.values, tables.dcline.values, tables.bus_names);
  // A case without these keeps the checksum that saved work knows it by.
  if (tables.switches.rows > 0 || tables.is_version_1())
    checksum = checksum_of_parts(checksum, tables.switches.values, tables.version);
  std::filesystem::path path = tables.name;
  cases[path] = {checksum, std::make_shared<const matpower::CaseTables>(std::move(tables))};
  return path;
}

std::string checksum_with(const matpower::MarketFields& market, std::string checksum) {
  for (const auto& [field, table] : market.tables)
    checksum = checksum_of_parts(checksum, field, table.values);
  return checksum;
}

std::filesystem::path HeldInputs::hold(SeriesTable table) {
  const std::string checksum = checksum_of_parts(table.times, table.offsets, table.columns, table.values);
  std::filesystem::path path = fmt::format("{}/series-{}", kHeldFolder, series.size() + 1);
  series[path] = {checksum, std::make_shared<const SeriesTable>(std::move(table))};
  return path;
}

std::filesystem::path HeldInputs::hold_text(std::string text) {
  const std::string checksum = checksum_of(text);
  std::filesystem::path path = fmt::format("{}/table-{}", kHeldFolder, texts.size() + 1);
  texts[path] = {checksum, std::make_shared<const std::string>(std::move(text))};
  return path;
}

std::filesystem::path HeldInputs::hold(HeldGrid grid, std::string_view content) {
  std::filesystem::path path = fmt::format("{}/grid-{}", kHeldFolder, grids.size() + 1);
  grids[path] = {checksum_of(content), std::make_shared<const HeldGrid>(std::move(grid))};
  return path;
}

}  // namespace redline::io
