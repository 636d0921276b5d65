// The Game Boy's timer as a logic analyser shows it. The log holds every write and reload, so
// between two records the counter only counts.

const SELECTED_BITS = [9, 3, 5, 7];
const timerStates = findLane("circuit", "state");
const reloads = findLane("timer", "tima");
const acknowledgements = findLane("circuit", "acknowledged");

/** The index and cycle of a lane's last event up to a cycle. */
function lastEvent(lane, cycle) {
  const index = lane ? countUpTo(lane.starts, cycle) - 1 : -1;
  return { index, cycle: index < 0 ? -Infinity : lane.starts[index] };
}

function timerAt(cycle) {
  const index = Math.max(lastEvent(timerStates, cycle).index, 0);
  const stateCycle = timerStates.starts[index];
  const field = (shift, bits) => Math.floor(timerStates.values[index] / 2 ** shift) % 2 ** bits;
  const speed = field(35, 1) + 1;
  const mCycleCycles = 4 / speed;
  const counterAt = (time) =>
    field(0, 16) + (field(36, 1) ? 0 : 4 * Math.floor((time - stateCycle) / mCycleCycles));
  const tac = field(32, 3);
  const bit = SELECTED_BITS[tac & 3];
  const edgesAt = (time) => (tac & 4 ? Math.floor(counterAt(time) / 2 ** (bit + 1)) : 0);
  const reload = lastEvent(reloads, cycle);
  const [since, tima] =
    reload.cycle > stateCycle ? [reload.cycle, reloads.values[reload.index]] : [stateCycle, field(16, 8)];
  return {
    bit,
    level: Math.floor(counterAt(cycle) / 2 ** bit) % 2,
    tima: (tima + edgesAt(cycle) - edgesAt(since)) % 256,
    reload: Number(cycle - reload.cycle < mCycleCycles),
    requested: Number(reload.cycle > lastEvent(acknowledgements, cycle).cycle),
    halfWaveCycles: 2 ** bit / speed,
  };
}

const SIGNALS = timerStates
  ? [
      { title: (timer) => `counter bit ${timer.bit}`, key: "level" },
      { title: () => "TIMA", key: "tima", bus: true },
      { title: () => "reload", key: "reload" },
      { title: () => "IF bit 2", key: "requested" },
    ]
  : [];

/** Draw one signal from its sample at each pixel. */
function drawSignal(pen, signal, samples, left, top, height) {
  const [high, low] = [top + 5.5, top + height - 5.5];
  pen.strokeStyle = PALETTE[1];
  pen.fillStyle = INK;
  pen.textAlign = "center";
  pen.beginPath();
  for (let from = 0, to = 1; to <= samples.length; to++) {
    const value = samples[from][signal.key];
    if (to < samples.length && samples[to][signal.key] === value) continue;
    const [start, end] = [left + from + 0.5, left + to + 0.5];
    if (signal.bus) {
      pen.rect(start, high, end - start, low - high);
      if (end - start > 22) pen.fillText(hex(value, 2), (start + end) / 2, top + height / 2);
    } else {
      pen.lineTo(start, value ? high : low);
      pen.lineTo(end, value ? high : low);
    }
    from = to;
  }
  pen.stroke();
}
