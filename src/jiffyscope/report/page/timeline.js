// The zoomable timeline.

const ROW_PIXELS = 26;
const AXIS_PIXELS = 42;
const FEWEST_CYCLES = 16;
const MOST_DRAWN_SINGLY = 2000;

class Timeline {
  constructor(canvas, marks) {
    this.canvas = canvas;
    this.marks = marks; // the findings: cycle, code and colour
    this.chosen = null;
    this.lanes = run.lanes.filter((lane) => lane.group !== "circuit");
    this.wholeCycles = Math.max(run.endCycle - run.startCycle, FEWEST_CYCLES);
    this.show(run.startCycle, this.wholeCycles);
  }

  get left() { return this.canvas.clientWidth < 560 ? 104 : 136; }
  get width() { return this.canvas.clientWidth - this.left; }
  get pixelCycles() { return this.cycles / this.width; }
  pixelOf(cycle) { return this.left + (cycle - this.start) / this.pixelCycles; }
  cycleAt(pixel) { return this.start + (pixel - this.left) * this.pixelCycles; }

  show(start, cycles) {
    this.cycles = Math.min(Math.max(cycles, FEWEST_CYCLES), this.wholeCycles);
    const latest = run.startCycle + this.wholeCycles - this.cycles;
    this.start = Math.min(Math.max(start, run.startCycle), latest);
    Object.assign(this.canvas.dataset, { start: this.start, cycles: this.cycles });
    const end = this.start + this.cycles;
    document.getElementById("view").value =
      `cycles ${digits(this.start)} to ${digits(end)} (${duration(this.cycles)})`;
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(() => this.draw());
  }

  centre(cycle, cycles) { this.show(cycle - cycles / 2, cycles); }
  pan(cycles) { this.show(this.start + cycles, this.cycles); }

  zoom(factor, cycle = this.start + this.cycles / 2) {
    const cycles = Math.min(Math.max(this.cycles * factor, FEWEST_CYCLES), this.wholeCycles);
    this.show(cycle - ((cycle - this.start) * cycles) / this.cycles, cycles);
  }

  draw() {
    const height = AXIS_PIXELS + (this.lanes.length + SIGNALS.length) * ROW_PIXELS;
    const pen = prepare(this.canvas, height);
    this.drawAxis(pen, height);
    this.lanes.forEach((lane, row) => this.drawLane(pen, lane, AXIS_PIXELS + row * ROW_PIXELS));
    const titles = [...this.lanes.map((lane) => lane.title), ...this.drawCircuit(pen)];
    this.drawCapped(pen, height);
    this.drawMarks(pen, height);
    pen.fillStyle = PANEL;
    pen.fillRect(0, 0, this.left, height);
    pen.textAlign = "left";
    titles.forEach((title, row) => {
      const top = AXIS_PIXELS + row * ROW_PIXELS;
      pen.fillStyle = RULE;
      pen.fillRect(0, top, this.canvas.clientWidth, 1);
      pen.fillStyle = this.lanes[row]?.colour ?? INK;
      pen.fillText(title, 8, top + ROW_PIXELS / 2, this.left - 12);
    });
  }

  drawAxis(pen, height) {
    const [unitCycles, unit] =
      this.cycles > 4 * run.clockHz ? [run.clockHz, "s"]
      : this.cycles > 4 * frameCycles ? [frameCycles, "frame"]
      : [1, ""];
    const least = Math.max((100 * this.pixelCycles) / unitCycles, 1);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= least);
    pen.textAlign = "left";
    let tick = Math.floor(this.start / unitCycles / step) * step;
    for (; tick * unitCycles <= this.start + this.cycles; tick += step) {
      const pixel = Math.round(this.pixelOf(tick * unitCycles));
      pen.fillStyle = RULE;
      pen.fillRect(pixel, 0, 1, height);
      pen.fillStyle = QUIET;
      pen.fillText(unit === "s" ? `${tick} s` : `${unit} ${digits(tick)}`, pixel + 4, 11);
    }
  }

  drawLane(pen, lane, top) {
    const first = countUpTo(lane.reach, this.start - 1);
    const last = countUpTo(lane.starts, this.start + this.cycles);
    pen.fillStyle = lane.colour;
    if (last - first > MOST_DRAWN_SINGLY) this.drawDensity(pen, lane, top);
    else for (let index = first; index < last; index++) this.drawEvent(pen, lane, index, top);
    pen.globalAlpha = 1;
  }

  drawEvent(pen, lane, index, top) {
    const length = Math.max(lane.lengths[index], 1);
    const start = Math.max(this.pixelOf(lane.starts[index]), 0);
    const end = Math.min(this.pixelOf(lane.starts[index] + length), this.canvas.clientWidth);
    if (end < 0) return;
    pen.fillStyle = lane.causes[index] ? ALARM : lane.colour;
    pen.globalAlpha = 1;
    pen.fillRect(Math.floor(start), top + 5, 1, ROW_PIXELS - 9);
    pen.globalAlpha = lane.lasting ? 0.55 : 1; // so that nested runs show darker and lighter
    pen.fillRect(start, top + 5, end - start, ROW_PIXELS - 9);
    if (lane.lasting && end - Math.max(start, this.left) > 90) {
      pen.globalAlpha = 1;
      pen.fillStyle = "#fff";
      pen.fillText(`${digits(length)} cycles`, Math.max(start, this.left) + 5, top + ROW_PIXELS / 2 + 1);
    }
  }

  /** One bar a pixel: for a handler, as high as its share of that time. */
  drawDensity(pen, lane, top) {
    const upTo = (cycle) => {
      const count = countUpTo(lane.starts, cycle);
      if (!lane.lasting) return count;
      return count && lane.busyBefore[count] - Math.max(lane.reach[count - 1] - cycle, 0);
    };
    const full = ROW_PIXELS - 9;
    pen.globalAlpha = 0.8;
    let before = upTo(this.start);
    for (let pixel = this.left; pixel < this.left + this.width; pixel++) {
      const after = upTo(this.cycleAt(pixel + 1));
      const bar = lane.lasting ? Math.max((full * (after - before)) / this.pixelCycles, 2) : full;
      if (after > before) pen.fillRect(pixel, top + 5 + full - bar, 1, bar);
      before = after;
    }
  }

  /** Draw the Game Boy's signals if the view is close enough, and give their titles. */
  drawCircuit(pen) {
    if (!SIGNALS.length) return [];
    const top = AXIS_PIXELS + this.lanes.length * ROW_PIXELS;
    const middle = timerAt(this.start + this.cycles / 2);
    const visible = middle.halfWaveCycles >= 1.5 * this.pixelCycles;
    this.canvas.dataset.circuit = visible;
    if (visible) {
      const sample = (_, pixel) => timerAt(this.cycleAt(this.left + pixel));
      const samples = Array.from({ length: this.width }, sample);
      // A reload is one M-cycle long, and must show even when that is less than a pixel.
      samples.forEach((timer, pixel) => {
        const cycle = this.cycleAt(this.left + pixel);
        timer.reload ||= Number(cycle - lastEvent(reloads, cycle).cycle < this.pixelCycles);
      });
      SIGNALS.forEach((signal, row) =>
        drawSignal(pen, signal, samples, this.left, top + row * ROW_PIXELS, ROW_PIXELS));
    } else {
      pen.fillStyle = QUIET;
      pen.fillText("Zoom in to see the timer's signals.", this.left + 8, top + ROW_PIXELS / 2);
    }
    return SIGNALS.map((signal) => signal.title(middle));
  }

  drawCapped(pen, height) {
    const pixel = Math.max(this.pixelOf(run.detailEndCycle), this.left);
    if (run.detailEndCycle >= run.endCycle || pixel > this.canvas.clientWidth) return;
    pen.fillStyle = RULE;
    pen.fillRect(pixel, AXIS_PIXELS, this.canvas.clientWidth, height);
    pen.fillStyle = INK;
    pen.textAlign = "left";
    pen.fillText("Detail was capped here.", pixel + 8, AXIS_PIXELS + ROW_PIXELS / 2);
  }

  drawMarks(pen, height) {
    pen.textAlign = "left";
    const chosenPixel = this.chosen && this.pixelOf(this.chosen.cycle);
    let free = this.left; // where the last label ended
    for (const mark of this.marks) {
      const pixel = Math.round(this.pixelOf(mark.cycle));
      if (pixel < this.left || pixel > this.canvas.clientWidth) continue;
      const chosen = mark === this.chosen;
      const end = pixel + pen.measureText(mark.code).width + 12;
      const hidesChosen = this.chosen && Math.abs(pixel - chosenPixel) < 140;
      pen.fillStyle = mark.colour;
      pen.fillRect(pixel, 22, chosen ? 2 : 1, height);
      if (chosen || (pixel >= free && !hidesChosen)) {
        pen.fillText(mark.code, pixel + 5, 31);
        free = end;
      }
    }
  }

  /** The event under a point, or within a few pixels of it. */
  eventAt(x, y) {
    const lane = this.lanes[Math.floor((y - AXIS_PIXELS) / ROW_PIXELS)];
    if (!lane || x < this.left) return null;
    const [cycle, slack] = [this.cycleAt(x), 4 * this.pixelCycles];
    let index = countUpTo(lane.starts, cycle + slack) - 1;
    for (; index >= 0 && lane.reach[index] + 1 >= cycle - slack; index--) {
      if (lane.starts[index] + lane.lengths[index] + 1 >= cycle - slack) return { lane, index };
    }
    return null;
  }
}

function describeMoment(cycle) {
  const beam = beamCycle(cycle);
  const position = `scan line ${Math.floor(beam / run.lineCycles)}, cycle ${beam % run.lineCycles} of it`;
  return `cycle ${digits(cycle)} (frame ${Math.floor(cycle / frameCycles)}, ${position})`;
}

function describeEvent({ lane, index }) {
  const parts = [`${lane.title} at ${describeMoment(lane.starts[index])}`];
  const { pc, symbol, line } = run.places[lane.places[index]];
  if (lane.lasting) parts.push(`${digits(lane.lengths[index])} cycles long`);
  else if (index) parts.push(`${digits(lane.starts[index] - lane.starts[index - 1])} cycles after the last`);
  if (lane.group === "handler" && lane.values[index] >= 0) parts.push(`latency ${digits(lane.values[index])}`);
  if (lane.group === "watch") parts.push(`value $${hex(lane.values[index], 2)}`);
  if (lane.causes[index]) parts.push(run.causes[lane.causes[index]]);
  parts.push([symbol, `PC ${pc}`, line === undefined ? "" : `line ${line}`].filter(Boolean).join(", "));
  return parts.join("; ");
}
