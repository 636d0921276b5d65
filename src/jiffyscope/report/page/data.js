// The run's data, and what the drawings share. The scripts are joined into one module.

const run = JSON.parse(document.getElementById("data").textContent);
const frameCycles = run.lineCycles * run.frameLines;
const PALETTE = ["#6cc5ff", "#7ee0a3", "#ffb86b", "#d9a3ff", "#ff8fb1", "#f2e57c", "#72e3de", "#aab4ff"];
const FONT = "12px system-ui, sans-serif";

const theme = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const [INK, QUIET, RULE, PANEL, ALARM] = ["ink", "quiet", "rule", "panel", "error"].map(theme);
const digits = (value) => Math.round(value).toLocaleString("en-US");
const hex = (value, width) => value.toString(16).toUpperCase().padStart(width, "0");

async function unpack(lane) {
  const bytes = Uint8Array.from(atob(lane.packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Float64Array(await new Response(stream).arrayBuffer());
  lane.count = numbers.length / lane.columns.length;
  lane.columns.forEach((name, index) => {
    lane[name] = numbers.subarray(index * lane.count, (index + 1) * lane.count);
  });
  // With these two, drawing costs a search for each pixel however many events there are.
  lane.reach = new Float64Array(lane.count); // the latest end so far
  lane.busyBefore = new Float64Array(lane.count + 1); // the cycles covered so far
  let start = 0;
  let reach = -Infinity;
  for (let index = 0; index < lane.count; index++) {
    lane.starts[index] = start += lane.starts[index];
    const end = start + lane.lengths[index];
    lane.busyBefore[index + 1] = lane.busyBefore[index] + Math.max(0, end - Math.max(start, reach));
    lane.reach[index] = reach = Math.max(reach, end);
  }
  lane.lasting = lane.group === "handler" || lane.group === "state";
  lane.title = lane.group === "handler" ? `${lane.name} handler` : lane.name;
}

/** How many of the sorted numbers are at most the limit. */
function countUpTo(numbers, limit) {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

const findLane = (group, name) => run.lanes.find((lane) => lane.group === group && lane.name === name);

/** Cycles since the beam was at the start of line 0. */
function beamCycle(cycle) {
  // The Game Boy's frame starts again when the LCD is switched on, so count from a VBlank.
  const blanks = run.gameBoy && findLane("timer", "vblank");
  const origin = blanks
    ? blanks.starts[Math.max(countUpTo(blanks.starts, cycle) - 1, 0)] - 144 * run.lineCycles
    : -run.originCycle;
  return (((cycle - origin) % frameCycles) + frameCycles) % frameCycles;
}

function duration(cycles) {
  const seconds = cycles / run.clockHz;
  const [scale, unit] = seconds >= 1 ? [1, "s"] : seconds >= 1e-3 ? [1e3, "ms"] : [1e6, "\u00b5s"];
  return `${(seconds * scale).toFixed(2)} ${unit}`;
}

/** Size a canvas for the screen's density, and give a context that draws in CSS pixels. */
function prepare(canvas, height) {
  const ratio = window.devicePixelRatio;
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = FONT;
  pen.textBaseline = "middle";
  return pen;
}

await Promise.all(run.lanes.map(unpack));
const sourceNames = [...new Set(run.lanes.map((lane) => lane.name))];
for (const lane of run.lanes) {
  const own = PALETTE[sourceNames.indexOf(lane.name) % PALETTE.length];
  lane.colour = { state: QUIET, quirk: ALARM }[lane.group] ?? own;
}
