// run, compare, sweep, verify, flow and report, and the program itself.
#include <algorithm>

#include "cli/cluster.hpp"
#include "cli/program.hpp"
#include "formats/inputs/flow_case.hpp"
#include "formats/text/valid_utf8.hpp"
#include "python/binding.hpp"
#include "python/remote_sweep.hpp"
#include "python/study_request.hpp"
#include "redline/error.hpp"
#include "report/report.hpp"
#include "study/runs/case_flow.hpp"
#include "study/sweeps/rerun.hpp"
#include "verify/verify.hpp"

namespace redline::python {
namespace {

/// The callables must outlive the hooks. `progress` may be None.
io::Hooks python_hooks(nb::handle warn, nb::handle progress) {
  io::Hooks hooks;
  hooks.cancelled = [poll = SignalPoll()]() mutable {
    poll();
    return false;
  };
  hooks.warn = [warn](const std::string& warning) {
    const GilHeld gil;
    call_python(warn, lenient_text(warning));
  };
  if (progress.is_none()) return hooks;
  hooks.progress = [progress, last = -1](int done, int total) mutable {
    if (std::exchange(last, done) == done) return;
    const GilHeld gil;
    call_python(progress, done, total);
  };
  return hooks;
}

/// `spread` is called with a SweepSender, which it must not keep, and then with `arguments`, which may be
/// paths.
template <class... Arguments>
io::SweepExecutor python_executor(nb::handle spread, Arguments... arguments) {
  return [=](const io::SweepPlan& plan, io::SweepStore& store, const io::Hooks& hooks) {
    const GilHeld gil;
    call_python(spread, SweepSender(plan, store, hooks), path_text(arguments)...);
  };
}

/// Writes the result to the request's `out`. Returns false for a shard that others have yet to complete.
bool perform_task(io::StudyTask task, StudyRequest request, nb::handle warn, nb::handle progress,
                  nb::handle spread) {
  const io::Hooks hooks = python_hooks(warn, progress);
  const io::SweepExecutor executor = spread.is_none() ? io::SweepExecutor() : python_executor(spread);
  const io::StudySettings& settings = request.file.settings;
  const GilReleased released;
  if (task == io::StudyTask::run) io::run_study(request.load(), settings, hooks);
  if (task == io::StudyTask::compare) io::compare_models(request.load(), settings, hooks);
  if (task != io::StudyTask::sweep) return true;
  const io::SweepPlan plan(settings, request.file.axes,
                           [&request](const StudyFiles& files) { return request.load(files); });
  return io::sweep(plan, hooks, executor).complete();
}

/// The request keeps what it holds in memory, and takes the options of that run.
io::SweptRun adopt_swept_run(StudyRequest& request, const std::filesystem::path& folder, int run) {
  const GilReleased released;
  io::SweptRun found = io::find_swept_run(folder, run);
  request.file = {found.settings};
  return found;
}

void perform_rerun(const io::SweptRun& run, StudyRequest request, nb::handle warn, nb::handle progress) {
  const io::Hooks hooks = python_hooks(warn, progress);
  const GilReleased released;
  io::rerun(run, request.load(), request.file.settings, hooks);
}

/// Returns the first breach. Without a request, the inputs are read again from their files.
std::optional<std::string> audit_result(const std::filesystem::path& folder,
                                        std::optional<StudyRequest>& request,
                                        const std::optional<io::AcCheck>& ac) {
  const GilReleased released;
  const io::AuditOutcome verdict =
      request ? io::verify_run(folder, io::read_run_summary(folder), *request->load().study, ac)
              : io::verify_folder(folder, {}, ac);
  return verdict.breach ? std::optional(io::valid_utf8(*verdict.breach)) : std::nullopt;
}

std::optional<std::string> verify_result(const std::filesystem::path& folder,
                                         std::optional<StudyRequest> request) {
  return audit_result(folder, request, std::nullopt);
}

std::optional<std::string> check_result_in_ac(const std::filesystem::path& folder,
                                              std::optional<StudyRequest> request,
                                              const std::filesystem::path& out, bool force, bool durable) {
  return audit_result(folder, request, io::AcCheck{out, force, durable, SignalPoll()});
}

/// Unless it `is_study`, only the request's case is read, and that needs no costs.
void solve_flow(StudyRequest request, bool is_study, bool reactive_limits, std::string slack,
                const std::filesystem::path& out, bool force, bool durable, nb::handle warn) {
  const io::Hooks hooks = python_hooks(warn, nb::none());
  const GilReleased released;
  // A study's notes are about its dispatch.
  const Study study =
      is_study ? Study{.network = request.load().study->network, .inputs = request.load().study->inputs}
               : io::read_flow_case(request.file.settings.files.case_path, request.held);
  io::solve_case_flow(study, {reactive_limits, std::move(slack), out, force, durable}, hooks);
}

/// The program shows a message and an exit status, where Python would show a traceback.
io::SweepExecutor with_plain_errors(const io::SweepExecutor& executor) {
  return [executor](const io::SweepPlan& plan, io::SweepStore& store, const io::Hooks& hooks) {
    try {
      executor(plan, store, hooks);
    } catch (const nb::python_error& error) {
      const std::string message =
          nb::bytes(nb::str(error.value()).attr("encode")("utf-8", "backslashreplace")).c_str();
      if (error.matches(nb::module_::import_("redline").attr("InputError"))) throw InputError(message);
      throw std::runtime_error(nb::type_name(error.type()).c_str() + (": " + message));
    }
  };
}

int run_command_line(const std::vector<nb::bytes>& words, nb::handle spread) {
  std::vector<const char*> argv(words.size());
  std::ranges::transform(words, argv.begin(), &nb::bytes::c_str);
  cli::cluster_connector() = [spread](const std::string& scheduler) {
    return with_plain_errors(python_executor(spread, scheduler));
  };
  const int status = cli::run_program(static_cast<int>(argv.size()), argv.data());
  cli::cluster_connector() = {};
  return status;
}

template <class Make>
nb::bytes bytes_made_without_gil(const Make& make) {
  std::string made;
  {
    const GilReleased released;
    made = make();
  }
  return nb::bytes(made.data(), made.size());
}

void bind_remote_sweep(nb::module_& module) {
  nb::class_<SweepSender>(module, "SweepSender")
      .def("pack",
           [](const SweepSender& sender) { return bytes_made_without_gil([&] { return sender.pack(); }); })
      .def("untaken", &SweepSender::untaken)
      .def("take", &SweepSender::take)
      .def("needed", &SweepSender::needed)
      .def("give_up", &SweepSender::give_up)
      .def("accept", [](SweepSender& sender, const nb::bytes& answer) {
        return sender.accept({answer.c_str(), answer.size()});
      });
  nb::class_<SweepWorker>(module, "SweepWorker")
      .def("__init__",
           [](SweepWorker* worker, const nb::bytes& packed, const std::filesystem::path& scratch) {
             new (worker) SweepWorker({packed.c_str(), packed.size()}, scratch);
           })
      .def("perform", [](const SweepWorker& worker, const std::vector<int>& runs, double seconds) {
        const io::Hooks hooks{python_is_shutting_down, {}, {}};
        return bytes_made_without_gil([&] { return worker.perform(runs, seconds, hooks); });
      });
}

}  // namespace

void bind_runs(nb::module_& module) {
  bind_remote_sweep(module);
  module.def("perform", perform_task, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none());
  const nb::class_<io::SweptRun> swept_run(module, "SweptRun");
  module.def("adopt_swept_run", adopt_swept_run);
  module.def("rerun", perform_rerun, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("verify", verify_result, nb::arg(), nb::arg().none());
  module.def("check_ac", check_result_in_ac, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
  module.def("flow", solve_flow);
  module.def("result_kind", io::read_result_kind);
  module.def("total_names", [] {
    nb::list names;
    for (const io::TotalField& field : io::kTotalFields) names.append(field.name);
    return names;
  });
  module.def(
      "render_report",
      [](const std::filesystem::path& source, std::vector<std::string> lines,
         std::vector<std::string> buses) {
        return report::render_page(source, {std::move(lines), std::move(buses)});
      },
      nb::call_guard<GilReleased>());
  module.def(
      "write_report",
      [](const std::filesystem::path& source, const std::optional<std::filesystem::path>& page) {
        return report::write_report(source, {}, page);
      },
      nb::arg(), nb::arg().none(), nb::call_guard<GilReleased>());
  module.def("main", run_command_line);
}

}  // namespace redline::python
