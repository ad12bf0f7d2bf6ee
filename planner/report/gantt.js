// Draws a timed plan as a Gantt chart, with a row for each agent. gantt.py says what the data means.
const CHART = 960, LABELS = 130, LANE = 20, AXIS = 22;

// Steps of one agent that overlap go in lanes of their own, one below the other.
function inLanes(bars) {
  const lanes = [];
  for (const bar of bars) {
    const free = lanes.find(lane => lane.at(-1).end <= bar.start && lane.at(-1).start < bar.start);
    if (free) free.push(bar); else lanes.push([bar]);
  }
  return lanes;
}

function drawGantt({ steps, appointments, makespan }) {
  const bars = steps.map(([text, time, duration, agent, critical]) => ({
    agent, critical, text, start: Number(time), end: Number(time) + Number(duration),
    line: `${time}: ${text} [${duration}]`,
  }));
  const chart = byId("gantt"), draw = drawingOn(chart);
  const last = Math.max(...bars.map(bar => bar.end), 1e-9);
  const x = time => LABELS + (CHART - LABELS - 10) * time / last;
  let y = AXIS;
  for (const agent of [...new Set(bars.map(bar => bar.agent))].sort()) {
    draw("path", { d: `M0 ${y}H${CHART}`, class: "rule" });
    draw("text", { x: 0, y: y + 15, class: "agent" }, agent.slice(0, 20));
    for (const lane of inLanes(bars.filter(bar => bar.agent === agent))) {
      for (const bar of lane) drawBar(draw, bar, x(bar.start), y, Math.max(x(bar.end) - x(bar.start), 2));
      y += LANE;
    }
    y += 2;
  }
  const unit = 10 ** Math.floor(Math.log10(last / 2));
  for (let tick = 0; tick * unit <= last; tick += last / unit > 10 ? 2 : 1) {
    const time = Number((tick * unit).toPrecision(12));
    draw("text", { x: x(time), y: 14, "text-anchor": "middle" }, `${time}`);
  }
  for (const [time, text] of appointments.filter(([time]) => Number(time) <= last)) {
    const line = draw("path", { d: `M${x(Number(time))} ${AXIS - 4}V${y}`, class: "appointment" });
    drawingOn(line)("title", {}, `${time}: ${text}`);
  }
  chart.setAttribute("viewBox", `0 0 ${CHART} ${y}`);
  const part = BigInt(steps.length) < BigInt(data.length) ? ` These are the first ${grouped(steps.length)} steps.` : "";
  byId("legend").append(`The makespan is ${makespan}.${part}`);
  paged(byId("timetable"), bars, bar => make("code", bar.critical ? "step critical" : "step", bar.line));
}

function drawBar(draw, bar, x, y, width, caption = "chosen-bar") {
  const box = draw("rect", { x, y: y + 2, width, height: LANE - 2, class: bar.critical ? "bar critical" : "bar" });
  drawingOn(box)("title", {}, bar.line);
  box.onclick = () => byId(caption).replaceChildren(bar.line);
  const room = Math.floor((width - 4) / 6.5);
  if (room > 2) draw("text", { x: x + 3, y: y + 15, class: "label" }, bar.text.slice(1, -1).slice(0, room));
}

byId("schedule").hidden = !data.gantt;
byId("sequence").hidden = Boolean(data.gantt);
if (data.gantt) drawGantt(data.gantt);
