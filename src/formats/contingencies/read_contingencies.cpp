#include "formats/contingencies/read_contingencies.hpp"

#include "formats/contingencies/change_table.hpp"
#include "formats/contingencies/con_file.hpp"
#include "formats/contingencies/id_lists.hpp"
#include "formats/text/text.hpp"

namespace redline::io {

void read_contingency_file(const TextFile& file, const CaseDetails& details, Study& study) {
  const std::string name = lower_case(file.name);
  const auto is_named = [&name](const std::string& ending) {
    return name.ends_with(ending) || name.ends_with(ending + ".gz");
  };
  contingencies::List list(file.name, study.network);
  if (is_named(".con") || (!is_named(".m") && contingencies::looks_like_con_file(file)))
    contingencies::read_con_file(file, details, list);
  else if (is_named(".m") || file.text.find("chgtab") != std::string::npos)
    contingencies::read_change_table(file, details.branch, list);
  else
    contingencies::read_id_file(file, list);
  list.hand_to(study);
}

void read_contingency_ids(const std::vector<std::string>& ids, Study& study) {
  contingencies::List list("--security", study.network);
  contingencies::read_ids(ids, list);
  list.hand_to(study);
}

}  // namespace redline::io
