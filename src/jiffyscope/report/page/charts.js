// The raster map and the histograms.

const RASTER_COLUMNS = 114; // an Atari cycle or a Game Boy M-cycle each
const HISTOGRAM_BINS = 48;

/** How many of a handler's runs covered each cell of the frame. */
function coverage(lane) {
  const cells = RASTER_COLUMNS * run.frameLines;
  const cellCycles = run.lineCycles / RASTER_COLUMNS;
  const counts = new Float64Array(cells + 1);
  for (let index = 0; index < lane.count; index++) {
    const first = Math.floor(beamCycle(lane.starts[index]) / cellCycles);
    const end = first + Math.min(Math.ceil(lane.lengths[index] / cellCycles), cells);
    counts[first]++;
    if (end > cells) counts[0]++;
    counts[end > cells ? end - cells : end]--;
  }
  for (let cell = 1; cell < cells; cell++) counts[cell] += counts[cell - 1];
  return counts.subarray(0, cells);
}

function drawRaster(canvas, picture, layers) {
  const [line, cycle, widthCycles] = run.beamOrigin;
  const [cellWidth, cellHeight] = run.gameBoy ? [8, 3] : [8, 2];
  const cyclePixels = (cellWidth * RASTER_COLUMNS) / run.lineCycles;
  canvas.width = RASTER_COLUMNS * cellWidth;
  canvas.height = run.frameLines * cellHeight;
  const pen = canvas.getContext("2d");
  const area = [cycle * cyclePixels, line * cellHeight, widthCycles * cyclePixels, picture.naturalHeight * cellHeight];
  pen.globalAlpha = 0.5;
  pen.drawImage(picture, ...area);
  pen.strokeStyle = QUIET;
  pen.strokeRect(...area);
  for (const { lane, counts } of layers.filter((layer) => layer.box.checked)) {
    const most = counts.reduce((a, b) => Math.max(a, b), 0);
    pen.fillStyle = lane.colour;
    counts.forEach((count, cell) => {
      if (!count) return;
      pen.globalAlpha = 0.12 + (0.55 * count) / most;
      const [x, y] = [cell % RASTER_COLUMNS, Math.floor(cell / RASTER_COLUMNS)];
      pen.fillRect(x * cellWidth, y * cellHeight, cellWidth, cellHeight);
    });
  }
}

async function buildRaster() {
  const canvas = document.getElementById("raster");
  const picture = document.getElementById("picture");
  await picture.decode();
  const handlers = run.lanes.filter((lane) => lane.group === "handler");
  const layers = handlers.map((lane) => {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
    const label = document.createElement("label");
    label.style.color = box.style.accentColor = lane.colour;
    label.append(box, ` ${lane.name}`);
    document.getElementById("raster-key").append(label);
    box.addEventListener("change", () => drawRaster(canvas, picture, layers));
    return { lane, box, counts: coverage(lane) };
  });
  drawRaster(canvas, picture, layers);
  canvas.addEventListener("pointermove", (event) => {
    const column = Math.floor((event.offsetX / canvas.clientWidth) * RASTER_COLUMNS);
    const line = Math.floor((event.offsetY / canvas.clientHeight) * run.frameLines);
    const runs = layers
      .map(({ lane, counts }) => [lane.name, counts[line * RASTER_COLUMNS + column]])
      .filter(([, count]) => count)
      .map(([name, count]) => `; ${name} in ${digits(count)} runs`);
    document.getElementById("raster-detail").textContent =
      `Scan line ${line}, ${run.gameBoy ? "M-cycle" : "cycle"} ${column}${runs.join("")}`;
  });
}

/** Add a figure, and give the function that draws it. Bars have a logarithmic height, so that one
 * late interrupt in a million still shows. */
function addHistogram(title, colour, values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const binCycles = Math.ceil((high - low + 1) / HISTOGRAM_BINS);
  const bins = new Array(Math.floor((high - low) / binCycles) + 1).fill(0);
  for (const value of values) bins[Math.floor((value - low) / binCycles)]++;
  const figure = document.createElement("figure");
  const caption = figure.appendChild(document.createElement("figcaption"));
  const canvas = figure.appendChild(document.createElement("canvas"));
  caption.textContent = `${title}, cycles (${digits(values.length)} measured)`;
  document.getElementById("histograms").append(figure);
  return () => {
    const pen = prepare(canvas, 96);
    const width = canvas.clientWidth - 16;
    const slot = width / bins.length;
    const bar = Math.min(slot - 1, 24);
    pen.fillStyle = colour;
    bins.forEach((count, bin) => {
      const height = (66 * Math.log1p(count)) / Math.log1p(Math.max(...bins));
      pen.fillRect(8 + bin * slot + (slot - bar) / 2, 74 - height, bar, height);
    });
    pen.fillStyle = QUIET;
    const labels = low === high
      ? [["center", `always ${digits(low)}`, 0.5]]
      : [["left", digits(low), 0], ["center", "log scale", 0.5], ["right", digits(high), 1]];
    for (const [alignment, label, share] of labels) {
      pen.textAlign = alignment;
      pen.fillText(label, 8 + share * width, 86);
    }
  };
}

function buildHistograms() {
  const drawings = [];
  for (const lane of run.lanes) {
    const latency = lane.group === "handler";
    if (!latency && lane.group !== "timer" && lane.group !== "watch") continue;
    const values = latency
      ? lane.values.filter((value) => value >= 0)
      : lane.starts.subarray(1).map((start, index) => start - lane.starts[index]);
    const title = `${lane.name} ${latency ? "latency" : "period"}`;
    if (values.length) drawings.push(addHistogram(title, lane.colour, values));
  }
  return () => drawings.forEach((draw) => draw());
}
