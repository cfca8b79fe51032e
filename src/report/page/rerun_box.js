// The command that does one run of a sweep again. A click on a sample shows it, and copies it where the
// browser allows that.

class RerunBox {
  constructor() {
    this.title = element("span");
    this.command = element("code");
    const close = element("button", "Close");
    close.addEventListener("click", () => (this.box.hidden = true));
    this.box = Object.assign(element("aside", element("div", this.title, this.command), close), {
      id: "rerun",
      hidden: true,
    });
    this.box.setAttribute("role", "status");
  }

  async show(run, sample) {
    const say = (verb) =>
      (this.title.textContent = `Sample ${sample} in full. ${verb} in the sweep's folder:`);
    this.command.textContent = `redline rerun . ${run} --out run-${run} --report`;
    say("Run this");
    this.box.hidden = false;
    getSelection().selectAllChildren(this.command);
    try {
      await navigator.clipboard.writeText(this.command.textContent);
      say("Copied; paste it");
    } catch {
      // It is selected, for the reader to copy.
    }
  }

  button(run, sample) {
    const button = element("button.sample", sample);
    button.title = `The command that does run ${run} again`;
    button.addEventListener("click", () => this.show(run, sample));
    return button;
  }

  /** For a pointChart whose points have a `run` and a `sample`. */
  attach(config) {
    config.options.onClick = (event, [hit], chart) => {
      if (!hit || !Chart.helpers._isPointInArea(event, chart.chartArea, 4)) return;
      const { run, sample } = chart.data.datasets[hit.datasetIndex].data[hit.index];
      this.show(run, sample);
    };
    return config;
  }
}
