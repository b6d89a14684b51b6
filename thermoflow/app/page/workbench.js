// The little that must happen in the browser: handing options to the charts, and files dropped on the page.
window.thermoflow = {
  waiting: new Map(),

  // Straight to ECharts: as props, Vue would watch every point.
  draw(charts) {
    for (const [id, options] of charts) this.waiting.set(id, [options, Date.now() + 60000]);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush()); // all that arrive together share a frame
  },

  flush() {
    for (const [id, [options, until]] of this.waiting) {
      const chart = getElement(id)?.chart; // a new one takes a moment to appear
      if (chart || Date.now() > until) this.waiting.delete(id);
      if (chart) this.paint(chart, options);
    }
    if (this.waiting.size) this.timer = setTimeout(() => this.flush(), 30);
  },

  // Where only the numbers differ, the rest is kept.
  paint(chart, options) {
    const shape = JSON.stringify(options, (key, value) => (key === "data" ? undefined : value));
    const setOption = Object.getPrototypeOf(chart).setOption.bind(chart);
    chart.setOption = () => {}; // or NiceGUI's own empty options could follow, and wipe it
    const [before, now] = [chart.drawn, (chart.drawn = options.series.map(({ data }) => JSON.stringify(data)))];
    if (shape === chart.shape) {
      return setOption({ series: options.series.map(({ data }, at) => (now[at] === before[at] ? {} : { data })) });
    }
    chart.shape = shape;
    options.tooltip.formatter = (points) => this.tip([points].flat(), options);
    for (const axis of [options.xAxis, options.yAxis]) axis.axisLabel.formatter = this.number;
    setOption(options, true);
  },

  number: (value) => (typeof value === "number" ? `${+value.toPrecision(5)}`.replace("-", "\u2212") : value),

  tip(points, options) {
    const lines = points.filter((point) => point.value[1] !== null).map((point) =>
      point.name || `${point.seriesName}: ${this.number(point.value[1])}`);
    if (!points[0].name) lines.unshift(`${options.xAxis.name}: ${this.number(points[0].value[0])}`);
    return lines.join("\n");
  },

  // What was clicked, or chosen by the keyboard, within a block of HTML.
  picked(event, emit) {
    const target = event.target.closest("[data-part], [data-variable]");
    if (target && (event.type !== "keydown" || event.key === "Enter")) emit({ ...target.dataset });
  },

  acceptDrops(uploader) {
    const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
    const handle = (name, act) => window.addEventListener(name, (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      act(event);
    }, true);
    handle("dragover", () => document.body.classList.add("dropping"));
    handle("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
    handle("drop", (event) => {
      document.body.classList.remove("dropping");
      runMethod(uploader, "addFiles", [event.dataTransfer.files]);
    });
  },
};
