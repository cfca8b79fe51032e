// The chart of commitment: a row for each unit, or for a few like ones, and a column for each bin of time.

class CommitmentChart {
  static HEIGHT = 600; // that the rows share
  static THINNEST_ROW = 2;
  static THICKEST_ROW = 18;
  static LEAST_NAMED_ROW = 12;
  static LEAST_RULED_ROW = 5;
  static AXIS = 22;
  static RIGHT = 20; // for half of the last time's label
  static ALWAYS = 9; // the digit of a cell that is on throughout; fleet.hpp has the others

  /** `colours` has one for each row's fuel. */
  constructor(timeline, rows, colours) {
    const { HEIGHT, THINNEST_ROW, THICKEST_ROW, LEAST_NAMED_ROW } = CommitmentChart;
    Object.assign(this, { timeline, rows, colours });
    this.rowHeight = Math.max(THINNEST_ROW, Math.min(THICKEST_ROW, Math.floor(HEIGHT / rows.length)));
    this.namesUnits = this.rowHeight >= LEAST_NAMED_ROW;
    this.canvas = picture("Which units are on in each period");
    showOnHover(this.canvas, (x, y) => this.describe(x, y));
  }

  draw(run) {
    const { AXIS, RIGHT } = CommitmentChart;
    this.run = run;
    const labels = this.labels();
    const ruler = freshContext(this.canvas, 1, 1);
    const width = this.canvas.parentNode.clientWidth;
    const widest = Math.max(RIGHT, ...labels.map(({ text }) => ruler.measureText(text).width + 8));
    this.left = Math.round(Math.min(widest, width / 4));
    this.span = width - this.left - RIGHT;
    const context = freshContext(this.canvas, width, this.topOf(this.rows.length));
    drawTimeAxis(context, this.timeline, this.span, (time) => this.xOf(time), AXIS);
    Object.assign(context, { fillStyle: INK, textAlign: "right" });
    for (const { text, y } of labels) context.fillText(text, this.left - 6, y, this.left - 6);
    this.rows.forEach((row, rank) => this.drawRow(context, row, this.topOf(rank)));
  }

  /** The units' ids where there is room, and otherwise the fuels that have room. */
  labels() {
    const middle = (first, end) => (this.topOf(first) + this.topOf(end)) / 2;
    if (this.namesUnits) return this.rows.map((row, k) => ({ text: row.units[0], y: middle(k, k + 1) }));
    const fuels = this.rows.map((row) => row.name);
    return [...new Set(fuels)]
      .map((text) => [text, fuels.indexOf(text), fuels.lastIndexOf(text) + 1])
      .filter(([, first, end]) => (end - first) * this.rowHeight >= CommitmentChart.LEAST_NAMED_ROW)
      .map(([text, first, end]) => ({ text, y: middle(first, end) }));
  }

  topOf(rank) {
    return CommitmentChart.AXIS + rank * this.rowHeight;
  }

  xOf(time) {
    const { from, to } = this.timeline;
    return this.left + (this.span * (time - from)) / (to - from);
  }

  timeAt(x) {
    const { from, to } = this.timeline;
    return from + ((x - this.left) / this.span) * (to - from);
  }

  /** Bins that are narrower than a pixel are averaged, since painting one over another would hide some. */
  drawRow(context, row, top) {
    const { on } = row.runs[this.run];
    const height = this.rowHeight - (this.rowHeight >= CommitmentChart.LEAST_RULED_ROW ? 1 : 0);
    const edge = (bin) => Math.round(this.xOf(this.timeline.startOf(bin)));
    Object.assign(context, { fillStyle: STATES[NORMAL].colour, globalAlpha: 1 });
    context.fillRect(this.left, top, this.span, height);
    context.fillStyle = row.name ? this.colours.get(row.name) : COLOURS.blue;
    for (let first = 0, bin = 0, sum = 0; bin < on.length;) {
      sum += Number(on[bin++]);
      if (edge(bin) === edge(first)) continue;
      context.globalAlpha = sum / (bin - first) / CommitmentChart.ALWAYS;
      if (sum > 0) context.fillRect(edge(first), top, edge(bin) - edge(first), height);
      [first, sum] = [bin, 0];
    }
  }

  describe(x, y) {
    const row = this.rows[Math.floor((y - CommitmentChart.AXIS) / this.rowHeight)];
    if (!row) return null;
    const { on, share_on: share, starts } = row.runs[this.run];
    const unnamed = row.count - row.units.length;
    const name = listed([...row.units, ...(unnamed > 0 ? [`${unnamed} more`] : [])]);
    const title = row.name ? `${name} (${row.name})` : name;
    const overall = `On for ${percent(share)} of the time, with ${counted(starts, "start")}`;
    if (x < this.left || x >= this.left + this.span) return [title, overall];
    const bin = this.timeline.binAt(this.timeAt(x));
    const part = on[bin] / CommitmentChart.ALWAYS;
    const state =
      part === 0 ? "off" : part === 1 ? "on" : `about ${percent(Math.round(10 * part) / 10, 0)} on`;
    return [title, `${this.timeline.describe(bin)}: ${state}`, overall];
  }
}
