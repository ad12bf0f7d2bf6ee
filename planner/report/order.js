// Draws the partial order: a step stands one column after the last that it must follow.
const COLUMN = 190, BOX = 160, ROW = 26;

function drawOrder(steps) {
  const chart = byId("order"), draw = drawingOn(chart), places = [], heights = [];
  for (const [, causes] of steps) {
    const column = Math.max(-1, ...causes.map(([earlier]) => places[earlier].column)) + 1;
    const wanted = causes.length ? Math.min(...causes.map(([earlier]) => places[earlier].line)) : 0;
    const line = Math.max(heights[column] ?? 0, wanted);
    heights[column] = line + 1;
    places.push({ column, line, x: column * COLUMN + 1, y: line * ROW });
  }
  steps.forEach(([, causes], index) => {
    const { x, y } = places[index];
    for (const [earlier, cause] of causes) {
      const from = places[earlier], [left, top, bend] = [from.x + BOX, from.y + LANE / 2, x - (COLUMN - BOX) / 2];
      const edge = draw("path", { d: `M${left} ${top}C${bend} ${top} ${bend} ${y + LANE / 2} ${x} ${y + LANE / 2}`, class: "edge" });
      drawingOn(edge)("title", {}, cause);
    }
  });
  steps.forEach(([text, causes], index) => {
    const { x, y } = places[index];
    const after = causes.map(([earlier, cause]) => `, after step ${earlier + 1} because of ${cause}`).join("");
    drawBar(draw, { text, line: `${index + 1}: ${text}${after}` }, x, y, BOX, "chosen-step");
  });
  chart.setAttribute("width", heights.length * COLUMN);
  chart.setAttribute("height", Math.max(...heights) * ROW);
}

byId("parallel").hidden = !data.order?.length;
if (data.order?.length) drawOrder(data.order);
