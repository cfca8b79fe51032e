// The page of a sweep over `sample`. An end of an interval that is null has no bound.

const RISK_MEASURES = [
  { key: "cost", name: "Cost", unit: "$" },
  { key: "shed_mwh", name: "Energy shed", unit: "MWh" },
  { key: "shed_hours", name: "Hours with shedding", unit: "h" },
  { key: "lte_line_hours", name: "LTE", unit: "line-hours" },
  { key: "ste_line_hours", name: "STE", unit: "line-hours" },
];
/** Strict uses no zone, so only these have a saving to speak of. */
const SAVED_MEASURES = RISK_MEASURES.slice(0, 3);
const titleOf = ({ name, unit }) => `${name} (${unit})`;

/** At least three digits, so that a rare event's small mean does not read 0. */
const amount = (value) =>
  Math.abs(value) >= 100
    ? grouped(value)
    : (value || 0).toLocaleString("en-US", { maximumSignificantDigits: 3 });
const withUnit = (value, { unit }) => (unit === "$" ? dollars(value) : `${amount(value)} ${unit}`);

function intervalText(mean, low, high) {
  // Enough decimals to tell the ends apart.
  const decimals = Math.min(6, Math.max(0, 1 - Math.floor(Math.log10((high - low) / 2))));
  return intervalIn((value) => grouped(value, decimals), mean, low, high);
}

function intervalIn(format, mean, low, high) {
  if (high === null) return Math.abs(mean) < 0.001 ? "none seen" : "cannot tell";
  return low === high ? "by the model's rule" : `${format(low)} to ${format(high)}`;
}

class RiskPage {
  constructor(data) {
    this.data = data;
    this.risk = data.risk;
    this.axes = this.risk.axes.map((name) => name.replaceAll("_", "-"));
    this.settings = this.risk.settings.map((setting, index) => ({
      ...setting,
      name: this.nameOf(setting.labels),
      colour: CATEGORY_COLOURS[index % CATEGORY_COLOURS.length],
      shape: SHAPES[(index + Math.floor(index / SHAPES.length)) % SHAPES.length],
      of: Object.fromEntries(setting.measures.map((row) => [row.measure, row])),
      answered: setting.measures[0].samples - setting.measures[0].failed,
    }));
    this.answered = this.settings.filter(({ answered }) => answered > 0);
    this.paired = this.settings.filter(({ of }) => of.cost.pairs > 0);
    this.lead = this.paired[0] ?? this.answered[0];
    this.rerun = new RerunBox();
  }

  nameOf(labels) {
    const axes = this.axes.slice(1);
    const named = (label, k) => (axes[k] === "model" ? label : `${axes[k]} ${shownLabel(label)}`);
    return labels.map(named).join(", ") || "All samples";
  }

  build() {
    const { data, risk } = this;
    const name = settingOf(data, "case");
    const others = this.axes.slice(1);
    return [
      heading(
        "risk",
        `${counted(risk.samples, "sample")}${name ? ` on ${name}` : ""}`,
        others.length > 0 &&
          `The same samples for each of ${counted(risk.setting_count, "setting")} of ${listed(others)}`,
      ),
      this.lead ? this.opening() : answer([["No sample has an answer."]]),
      this.alerts(),
      this.lead && [this.tiles(), this.estimatesSection(), this.figures(), this.causes()],
      data.failures.length > 0 &&
        failuresSection(
          data,
          ({ labels }) =>
            `sample ${labels[0]}${labels.length > 1 ? `, ${this.nameOf(labels.slice(1))}` : ""}`,
        ),
      settingsSection(data.settings),
      this.rerun.box,
    ];
  }

  opening() {
    const { name, of, answered } = this.lead;
    const [cost, shed] = RISK_MEASURES;
    const estimate = (measure, prefix) => {
      const row = of[measure.key];
      const [mean, low, high] = prefix
        ? [row.saving, row.saving_low, row.saving_high]
        : [row.mean, row.low, row.high];
      const interval =
        measure === cost ? intervalIn(dollars, mean, low, high) : intervalText(mean, low, high);
      return [strong(withUnit(mean, measure)), ` (${interval})`];
    };
    const { nonzero, failed } = of.shed_mwh;
    // A sample may have failed for the very reason that it had to shed.
    const among = `${counted(answered, "sample")}${failed > 0 ? " with an answer" : ""}`;
    const noneShed =
      failed > 0
        ? `None of the ${among} shed load, but ${grouped(failed)} more failed.`
        : `No sample shed load, which puts the chance of that below ${amount(100 * (1 - 0.025 ** (1 / answered)))}%.`;
    return answer([
      [this.settings.length > 1 ? `With ${name}, the` : "The", " mean cost is ", estimate(cost), "."],
      nonzero === 0
        ? [noneShed]
        : [`${grouped(nonzero)} of ${among} shed load, and the mean of all is `, estimate(shed), "."],
      of.cost.pairs > 0 && [
        "Over strict on the same samples it saves ",
        estimate(cost, true),
        " and ",
        estimate(shed, true),
        " of shedding.",
      ],
      ["In brackets are 95% intervals."],
    ]);
  }

  alerts() {
    const { data, risk } = this;
    const failed = data.count - data.solved;
    return [
      failed > 0 &&
        alertBox(
          `${grouped(failed)} of ${counted(data.count, "run")} have no answer. ` +
            "The figures are of the others, and may well understate the risk.",
        ),
      risk.targets.length > 0 &&
        (risk.target_met ? note : alertBox)(
          `The target ${listed(risk.targets)} was ${risk.target_met ? "met" : "not met"} after ` +
            `${grouped(risk.samples)} of ${counted(risk.planned, "sample")}.`,
        ),
      risk.setting_count > this.settings.length &&
        alertBox(`The page shows the first ${this.settings.length} settings. risk.csv has all.`),
      troubleAlerts(data),
    ];
  }

  tiles() {
    const { name, of } = this.lead;
    const under = this.settings.length > 1 ? `, ${name}` : "";
    return tiles([
      ...SAVED_MEASURES.map((measure) => {
        const row = of[measure.key];
        return [
          `${measure.name}${under}`,
          withUnit(row.mean, measure),
          `worst 5%: ${withUnit(row.worst_5_percent, measure)}`,
        ];
      }),
      ["Simulated in", elapsed(this.data.seconds), "added up over the runs"],
    ]);
  }

  estimatesSection() {
    const hasSavings = this.paired.length > 0;
    const withInterval = (mean, low, high) => [
      amount(mean),
      " ",
      element("small", `(${intervalText(mean, low, high)})`),
    ];
    const measureRow = (measure, row, answered) => [
      titleOf(measure),
      withInterval(row.mean, row.low, row.high),
      ...(hasSavings
        ? [
            row.pairs > 0 &&
              SAVED_MEASURES.includes(measure) &&
              withInterval(row.saving, row.saving_low, row.saving_high),
          ]
        : []),
      amount(row.worst_5_percent),
      percent(row.nonzero / answered),
    ];
    const rows = this.settings.flatMap(({ name, of, answered }) => [
      [
        [strong(name), of.cost.failed > 0 && ` (${grouped(of.cost.failed)} failed)`],
        ...Array(hasSavings ? 4 : 3).fill(""),
      ],
      ...RISK_MEASURES.filter(({ key }) => answered > 0 && of[key].high !== 0).map((measure) =>
        measureRow(measure, of[measure.key], answered),
      ),
    ]);
    const header = [
      "",
      "Mean (95% interval)",
      ...(hasSavings ? ["Saving over strict"] : []),
      "Worst 5%",
      "Not 0 in",
    ];
    const caption =
      "Worst 5% is the mean of the largest twentieth. An interval allows for a large sample that has not come up yet; " +
      "samples that are very few or all the same have none.";
    return section("estimates", "The estimates", { caption }, table(header, rows));
  }

  /** The charts, which follow one choice of measure. */
  figures() {
    const choice = new Choice(this.answered.some(({ of }) => of.shed_mwh.nonzero > 0) ? 1 : 0);
    const chosen = (saving) => {
      const measure = RISK_MEASURES[choice.index];
      const hasSaving = saving && SAVED_MEASURES.includes(measure);
      const title = hasSaving
        ? `Saving in ${measure.name.toLowerCase()} (${measure.unit})`
        : titleOf(measure);
      const series = (saving ? this.paired : this.answered).map((setting) => ({
        setting,
        curves: setting.curves[hasSaving ? `${measure.key}_saving` : measure.key],
      }));
      return { measure, title, series };
    };
    const figure = (id, title, caption, describe) =>
      section(id, title, { caption }, chartBox(title, [choice], describe));
    const savings =
      this.paired.length > 0 &&
      element(
        "div.pair",
        figure(
          "savings",
          "Saving over strict, sample by sample",
          "Strict's value less the model's own, in the same draw.",
          () => this.rankedChart(chosen(true), "linear"),
        ),
        figure("saving-convergence", "The mean saving as samples come in", "With its 95% interval.", () =>
          convergenceChart(chosen(true)),
        ),
      );
    // Strict's time in a zone is 0, so there is no saving to draw.
    if (savings)
      follow([choice], () => (savings.style.display = choice.index < SAVED_MEASURES.length ? "" : "none"));
    return element(
      "div",
      tabs(
        "Measure",
        RISK_MEASURES.map(({ name }) => name),
        choice,
      ),
      element(
        "div.pair",
        figure(
          "distribution",
          "Distribution",
          "The worst samples are on the left. Click one for the command that reruns it.",
          () => this.rankedChart(chosen(false), "logarithmic"),
        ),
        figure("convergence", "The mean as samples come in", "With its 95% interval.", () =>
          convergenceChart(chosen(false)),
        ),
      ),
      savings,
    );
  }

  /** Each value against the share of the samples that reach it. */
  rankedChart({ measure, title, series }, type) {
    const sets = series.map(({ setting, curves }) => ({
      ...seriesStyle(setting),
      pointRadius: 2.5,
      data: curves.ranked.map(([rank, y, run, sample]) => ({
        x: (100 * rank) / curves.count,
        y,
        run,
        sample,
        tip: () => [
          `Sample ${sample} (run ${run})`,
          setting.name,
          withUnit(y, measure),
          `Number ${grouped(rank)} of ${grouped(curves.count)}`,
        ],
      })),
    }));
    const label = "Samples with at least that much (%)";
    const x =
      type === "linear" ? axis(label, { min: 0, max: 100 }) : decadeAxis(label, 100 / this.risk.samples, 100);
    return this.rerun.attach(pointChart(sets, { x, y: axis(title) }));
  }

  /** Where the risk comes from, under one setting at a time. */
  causes() {
    const choice = new Choice(this.answered.indexOf(this.lead));
    const following = (id, title, caption, build) => {
      const body = element("div");
      follow([choice], () => body.replaceChildren(build(this.answered[choice.index])));
      return section(id, title, { caption }, body);
    };
    const names = this.answered.map(({ name }) => name);
    return element(
      "div",
      names.length > CATEGORY_COLOURS.length
        ? element("nav", chooser("Setting", names, choice))
        : names.length > 1 && tabs("Setting", names, choice),
      element(
        "div.pair",
        following(
          "lines",
          "Lines that use their zones most",
          "Mean hours in a sample. risk_lines.csv has every line.",
          lineTable,
        ),
        following(
          "outages",
          "Outages that go with shedding",
          "An outage that does not matter has as large a share of the shed energy as of the time.",
          outageTable,
        ),
      ),
      following(
        "worst",
        "The worst samples",
        "By energy shed, and then by cost. The worst period sheds most, or else costs most. Click a sample for the command that reruns it.",
        (setting) => this.worstTable(setting),
      ),
    );
  }

  worstTable({ worst }) {
    const moment = (iso) => {
      const time = Date.parse(`${iso}Z`) / 1000;
      return time < 365 * DAY ? `${duration(time / HOUR)} in` : `${dateText(time)}, ${clockText(time)}`;
    };
    const rows = worst.map((row) => [
      this.rerun.button(row.run, row.sample),
      row.out || "nothing",
      ...[row.shed_mwh, row.shed_hours, row.cost].map(amount),
      moment(row.time),
      amount(row.shed_mw),
    ]);
    const header = [
      "Sample",
      "Out at its worst",
      "Shed (MWh)",
      "Hours with shedding",
      "Cost ($)",
      "Worst period",
      "Shed then (MW)",
    ];
    return table(header, rows, 2);
  }
}

const seriesStyle = ({ name, colour, shape }) => ({
  label: name,
  colour,
  pointStyle: shape,
  showLine: true,
  borderWidth: 1.5,
});

/** A logarithmic axis with a tick at each power of ten, and at 2 and 5 times that if it is short. */
function decadeAxis(title, min, max) {
  const steps = max / min > 300 ? [1] : [1, 2, 5];
  const ticks = [];
  for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; ++power)
    ticks.push(...steps.map((step) => ({ value: step * 10 ** power })));
  return axis(title, {
    type: "logarithmic",
    min: min / 1.1,
    max: max * 1.1,
    ticks: { maxRotation: 0, autoSkipPadding: 8, callback: (value) => upTo(value, 6) },
    afterBuildTicks: (scale) =>
      (scale.ticks = ticks.filter(({ value }) => value >= min * 0.99 && value <= max)),
  });
}

/** The mean and its interval, over the last two decades of samples: the first few would set the scale. */
function convergenceChart({ measure, title, series }) {
  const last = Math.max(...series.map(({ curves }) => curves.convergence.at(-1)[0]));
  const first = Math.min(last, Math.max(10, last / (last > 1000 ? 100 : 10)));
  const sets = series.flatMap(({ setting, curves }) => {
    const steps = curves.convergence.filter(([count]) => count >= first);
    const edge = (end) => ({
      data: steps.map((step) => ({ x: step[0], y: step[3] === null ? null : step[end] })),
      colour: `${setting.colour}28`,
      showLine: true,
      borderWidth: 0,
      pointRadius: 0,
      pointHoverRadius: 0,
    });
    const means = steps.map(([count, mean, low, high]) => ({
      x: count,
      y: mean,
      tip: () => [
        setting.name,
        `After ${counted(count, "sample")}: ${withUnit(mean, measure)}`,
        intervalText(mean, low, high),
      ],
    }));
    return [{ ...seriesStyle(setting), data: means }, edge(2), { ...edge(3), fill: "-1" }];
  });
  return pointChart(sets, { x: decadeAxis("Samples", first, last), y: axis(title) });
}

/** Bars in a table's cell, from [share of the cell's width, colour] pairs. */
function bars(kind, parts) {
  return element(
    `div.bars.${kind}`,
    parts.map(([share, colour]) => {
      const bar = element("i");
      Object.assign(bar.style, { width: `${100 * share}%`, background: colour });
      return bar;
    }),
  );
}

function lineTable({ lines }) {
  if (lines.length === 0) return element("p", "No line went beyond its normal rating.");
  const most = lines[0].lte_hours + lines[0].ste_hours;
  const decimals = Math.min(6, Math.max(0, 3 - Math.floor(Math.log10(most || 1))));
  const rows = lines.map(({ line, lte_hours, ste_hours, sample_share }) => [
    line,
    bars("stacked", [
      [lte_hours / most, COLOURS.orange],
      [ste_hours / most, COLOURS.wine],
    ]),
    grouped(lte_hours, decimals),
    grouped(ste_hours, decimals),
    percent(sample_share),
  ]);
  const key = legend([
    { label: "LTE", colour: COLOURS.orange },
    { label: "STE", colour: COLOURS.wine },
  ]);
  return table(["Line", key, "LTE (h)", "STE (h)", "Of samples"], rows, 2);
}

function outageTable({ outages }) {
  if (outages.length === 0) return element("p", "Nothing was out by chance.");
  if (outages[0].shed_share === null) return element("p", "No load was shed.");
  const telling = outages.filter(({ shed_share, time_share }) => shed_share > time_share);
  if (telling.length === 0) return element("p", "No outage has more than its share.");
  const most = Math.max(...telling.map(({ shed_share }) => shed_share));
  const rows = telling.map((row) => [
    row.element,
    bars("beside", [
      [row.shed_share / most, COLOURS.vermilion],
      [row.time_share / most, COLOURS.grey],
    ]),
    percent(row.shed_share),
    percent(row.time_share, 2),
    grouped(row.shedding_samples),
  ]);
  const key = legend([
    { label: "Shed", colour: COLOURS.vermilion },
    { label: "Time", colour: COLOURS.grey },
  ]);
  return table(["Out", key, "Of shed energy", "Of time", "Samples that shed"], rows, 2);
}
