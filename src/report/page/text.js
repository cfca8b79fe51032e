// Numbers and times as text. A time is in seconds since 1970 on the study's own clock, so it is shown as UTC.

const HOUR = 3600;
const DAY = 24 * HOUR;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function grouped(value, decimals = 0) {
  if (value === null) return "none";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (Number(value.toFixed(decimals)) || 0).toLocaleString("en-US", digits);
}

const upTo = (value, decimals) => (value || 0).toLocaleString("en-US", { maximumFractionDigits: decimals });
const dollars = (value) => (Math.round(value) < 0 ? "-$" : "$") + grouped(Math.abs(value));
const energy = (mwh) =>
  mwh >= 1e5 ? `${grouped(mwh / 1000, 1)} GWh` : `${grouped(mwh, mwh >= 0.001 && mwh < 0.05 ? 3 : 1)} MWh`;
const percent = (share, decimals = 1) => `${grouped(100 * share, decimals)}%`;
const scientific = (value) => (value === null ? "none" : value.toExponential(2));
const counted = (count, noun, plural = `${noun}s`) => `${grouped(count)} ${count === 1 ? noun : plural}`;
const elapsed = (seconds) => (seconds < 1 ? `${grouped(1000 * seconds, 1)} ms` : `${grouped(seconds, 2)} s`);
const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** Such as "2 h 15 min". */
function duration(hours) {
  const seconds = Math.round(hours * HOUR);
  const parts = [
    [Math.floor(seconds / HOUR), "h"],
    [Math.floor((seconds % HOUR) / 60), "min"],
    [seconds % 60, "s"],
  ];
  return (
    parts
      .filter(([count]) => count > 0)
      .map(([count, unit]) => `${grouped(count)} ${unit}`)
      .join(" ") || "0 h"
  );
}

const dateOf = (time) => new Date(1000 * time);
const clockText = (time) =>
  dateOf(time)
    .toISOString()
    .slice(11, time % 60 === 0 ? 16 : 19);
const dayText = (time) => `${dateOf(time).getUTCDate()} ${MONTHS[dateOf(time).getUTCMonth()]}`;
const dateText = (time) => `${dayText(time)} ${dateOf(time).getUTCFullYear()}`;

/** The columns of a figure over time. Each is a bin of `width` periods. */
class Timeline {
  constructor({ start, step, first, shown, width }) {
    this.dated = start !== 0; // a case with no series has no date
    this.from = start + first * step;
    this.to = this.from + shown * step;
    this.binSeconds = width * step;
    this.count = Math.ceil(shown / width);
    this.binned = width > 1;
  }

  startOf(bin) {
    return Math.min(this.from + bin * this.binSeconds, this.to);
  }

  binAt(time) {
    return Math.max(0, Math.min(this.count - 1, Math.floor((time - this.from) / this.binSeconds)));
  }

  moment(time) {
    return this.dated ? `${dateText(time)}, ${clockText(time)}` : `${duration(time / HOUR)} in`;
  }

  describe(bin) {
    const [from, to] = [this.startOf(bin), this.startOf(bin + 1)];
    return `${this.moment(from)} to ${this.dated && to - from < DAY ? clockText(to) : this.moment(to)}`;
  }

  /** At most `most` round times, as {value, label}. */
  ticks(most) {
    const span = this.to - this.from;
    const strides = [
      60,
      300,
      900,
      1800,
      ...[1, 2, 3, 6, 12, 24, 48, 96, 168, 336].map((hours) => hours * HOUR),
    ];
    const stride = strides.find((seconds) => span / seconds <= most);
    if (stride === undefined) return this.monthTicks(Math.ceil(span / (31 * DAY) / most));
    const ticks = [];
    for (let value = Math.ceil(this.from / stride) * stride; value <= this.to; value += stride)
      ticks.push({ value, label: this.dated && value % DAY === 0 ? dayText(value) : clockText(value) });
    return ticks;
  }

  monthTicks(stride) {
    const ticks = [];
    const year = dateOf(this.from).getUTCFullYear();
    for (let month = 0, value; (value = Date.UTC(year, month) / 1000) <= this.to; month += stride) {
      const label = month % 12 === 0 ? String(year + month / 12) : MONTHS[month % 12];
      if (value >= this.from) ticks.push({ value, label });
    }
    return ticks;
  }
}

/** A curve is an array with a value for each bin, or one number if it is constant. */
const valueAt = (curve, bin) => (Array.isArray(curve) ? curve[bin] : curve);

const busName = (bus) => (bus.name ? `${bus.id} ${bus.name}` : bus.id);
const lineName = (line) => (line.ends ? `${line.id} (${line.ends.map(busName).join(" to ")})` : line.id);
