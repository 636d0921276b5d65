// Connects the mouse, the keyboard and the findings to the drawings.

const canvas = document.getElementById("timeline");
const detail = document.getElementById("detail");
const marks = [...document.querySelectorAll(".finding")]
  .map((card) => ({
    card,
    cycle: Number(card.dataset.cycle),
    code: card.dataset.code,
    colour: getComputedStyle(card).borderLeftColor,
  }))
  .sort((a, b) => a.cycle - b.cycle);
const timeline = new Timeline(canvas, marks);

function showFinding(mark) {
  const kept = mark.cycle >= run.startCycle && mark.cycle <= run.detailEndCycle;
  timeline.chosen = mark;
  timeline.centre(mark.cycle, run.gameBoy ? 40 * timerAt(mark.cycle).halfWaveCycles : 2000);
  detail.textContent = `${mark.code} at ${describeMoment(mark.cycle)}` +
    (kept ? "" : ". This page holds no detail of that moment: use --window.");
  canvas.scrollIntoView({ block: "center" });
  canvas.focus({ preventScroll: true });
}

const zoomIn = () => timeline.zoom(0.5);
const zoomOut = () => timeline.zoom(2);
const zoomAll = () => timeline.show(run.startCycle, Infinity);
const panBy = (share) => () => timeline.pan(share * timeline.cycles);
const BUTTONS = {
  "zoom-in": zoomIn,
  "zoom-out": zoomOut,
  "zoom-frame": () => timeline.zoom(frameCycles / timeline.cycles),
  "zoom-all": zoomAll,
};
const KEYS = { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: zoomAll, ArrowLeft: panBy(-0.2), ArrowRight: panBy(0.2) };
// These scroll the page unless the timeline has the focus.
const FOCUSED_KEYS = { ArrowUp: zoomIn, ArrowDown: zoomOut, Home: panBy(-1e12), End: panBy(1e12) };

for (const mark of marks) mark.card.addEventListener("click", () => showFinding(mark));
for (const [id, action] of Object.entries(BUTTONS)) document.getElementById(id).addEventListener("click", action);

document.addEventListener("keydown", (event) => {
  const action = KEYS[event.key] ?? (event.target === canvas && FOCUSED_KEYS[event.key]);
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40;
  timeline.pan(event.deltaX * pixels * timeline.pixelCycles);
  timeline.zoom(2 ** ((event.deltaY * pixels) / 200), timeline.cycleAt(Math.max(event.offsetX, timeline.left)));
}, { passive: false });

let draggedCycle = null;
canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  draggedCycle = timeline.cycleAt(event.offsetX);
});
canvas.addEventListener("lostpointercapture", () => { draggedCycle = null; });
canvas.addEventListener("pointermove", (event) => {
  const cycle = timeline.cycleAt(event.offsetX);
  if (draggedCycle !== null) return timeline.pan(draggedCycle - cycle);
  const found = timeline.eventAt(event.offsetX, event.offsetY);
  if (found) detail.textContent = describeEvent(found);
  else if (event.offsetX >= timeline.left) detail.textContent = describeMoment(Math.floor(cycle));
});
canvas.addEventListener("dblclick", (event) => {
  const found = timeline.eventAt(event.offsetX, event.offsetY);
  if (!found) return timeline.zoom(0.2, timeline.cycleAt(event.offsetX));
  const length = found.lane.lengths[found.index];
  timeline.centre(found.lane.starts[found.index] + length / 2, Math.max(2 * length, 400));
});

await buildRaster();
const drawHistograms = buildHistograms();
drawHistograms();
window.addEventListener("resize", () => {
  timeline.draw();
  drawHistograms();
});
document.body.dataset.ready = "true";
