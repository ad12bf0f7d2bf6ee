// Draws the steps, the state after any of them, and the fluents along the plan.
// course.py says what the data means. Numbers are exact: pairs of a numerator and a denominator.
const ROWS = 100n, SAMPLES = 300n, PLOTS = 12;

const whole = hex => hex[0] === "-" ? -BigInt(hex.slice(1)) : BigInt(hex);
const fraction = pair => pair && pair.map(whole);

function plusProduct([a, b], [c, d], [e, f]) {
  const above = a * d * f + c * e * b, below = b * d * f;
  let [x, y] = [above < 0n ? -above : above, below];
  while (y) [x, y] = [y, x % y];
  return [above / x, below / x];
}

function approximately([above, below]) {
  const excess = BigInt(Math.max(below.toString(16).length - 200, 0) * 4);
  const value = Number(above >> excess) / Number(below >> excess);
  return Math.max(Math.min(value, 1e300), -1e300);
}

function numberText(value) {
  if (!value) return "no value";
  const isExact = value[1] === 1n && value[0].toString().length < 30;
  return isExact ? grouped(value[0]) : `${Number(approximately(value).toPrecision(10))}`;
}

// A place in the plan, with the state there. It only moves forward.
class Cursor {
  constructor(course) {
    this.course = course;
    this.position = 0n;
    this.atoms = new Set(course.true);
    this.values = course.values.map(fraction);
    this.ahead = course.top.slice().reverse();
  }

  // Returns the stretch that was passed last, which is a step if the target is one step away.
  moveTo(target) {
    let last;
    while (this.position < target) {
      const stretch = this.course.stretches[this.ahead.pop()], length = BigInt(stretch.length ?? 1);
      if (stretch.step || this.position + length < target) {
        this.pass(last = stretch);
        this.position += length;
      } else {
        for (let i = stretch.parts.length; i--;) this.ahead.push(stretch.parts[i]);
      }
    }
    return last;
  }

  pass({ flips, updates = [] }) {
    for (const atom of flips) if (!this.atoms.delete(atom)) this.atoms.add(atom);
    const old = index => index < 0 ? [1n, 1n] : this.values[index];
    const evaluated = form => form.reduce((sum, [index, weight]) => plusProduct(sum, fraction(weight), old(index)), [0n, 1n]);
    const fresh = updates.map(([index, form]) => [index, evaluated(form)]);
    for (const [index, value] of fresh) this.values[index] = value;
  }
}

function stepRow(cursor, choose) {
  const { atoms, fluents } = cursor.course, before = cursor.values.slice(), number = cursor.position + 1n;
  const { step, flips, updates = [] } = cursor.moveTo(number);
  const flipped = truth => flips.filter(atom => atoms[atom] && cursor.atoms.has(atom) === truth);
  const changes = [
    ...flipped(true).map(atom => make("code", "fact added", atoms[atom])),
    ...flipped(false).map(atom => make("del", "", make("code", "fact deleted", atoms[atom]))),
    ...updates.map(([i]) => make("code", "fact", `${fluents[i]} ${numberText(before[i])} → ${numberText(cursor.values[i])}`)),
  ];
  const line = row(grouped(number), make("code", "", step), paged(make("div", "facts"), changes, change => change, 24));
  line.dataset.step = number;
  line.onclick = () => choose(number);
  return line;
}

function drawState(cursor) {
  const { atoms, constant, fluents } = cursor.course;
  const order = new Intl.Collator("en", { numeric: true }).compare;
  const changing = [...cursor.atoms].map(atom => atoms[atom]).filter(Boolean);
  const values = fluents.map((name, i) => `${name} = ${numberText(cursor.values[i])}`);
  byId("state").replaceChildren(
    make("h3", "", cursor.position ? `State after step ${grouped(cursor.position)}` : "Initial state"),
    facts([...values.sort(order), ...[...changing, ...constant].sort(order)]),
    make("p", "quiet", "What no action can change is left out."),
  );
}

// Returns a function that marks a position on the plot.
function drawPlot(svg, name, samples, length, choose) {
  const draw = drawingOn(svg), known = samples.filter(([, value]) => value);
  const heights = known.map(([, value]) => approximately(value));
  const low = Math.min(...heights), high = Math.max(...heights);
  const x = position => 10 + 300 * Number(position * 10000n / length) / 10000;
  const y = height => 95 - 65 * (high > low ? (height - low) / (high - low) : 0.5);
  const corners = known.map(([position], i) => `${i ? "H" : "M"}${x(position)}${i ? "V" : " "}${y(heights[i])}`);
  const [lowest, highest] = [low, high].map(height => numberText(known[heights.indexOf(height)]?.[1]));
  svg.setAttribute("aria-label", `${name} along the plan`);
  draw("text", { x: 10, y: 12, "font-weight": 700 }, name);
  draw("text", { x: 10, y: 25, opacity: 0.7 }, `from ${lowest} to ${highest}`);
  draw("path", { d: "M10 30V100H310", fill: "none", stroke: "gray" });
  draw("path", { d: corners.join(""), fill: "none", stroke: "#2a6fb0", "stroke-width": 1.5, class: "curve" });
  draw("text", { x: 310, y: 113, "text-anchor": "end", opacity: 0.7 }, `step ${grouped(length)}`);
  const marker = draw("path", { stroke: "currentColor", opacity: 0.5 });
  svg.onclick = event => {
    const box = svg.getBoundingClientRect(), share = ((event.clientX - box.left) / box.width * 320 - 10) / 300;
    choose((length * BigInt(Math.round(share * 10000)) + 5000n) / 10000n);
  };
  return position => marker.setAttribute("d", `M${x(position)} 30V100`);
}

function drawCourse(course, length) {
  const markers = [];
  let chosen = 0n, firstRow = -1n;

  function choose(wanted) {
    chosen = wanted < 0n ? 0n : wanted > length ? length : wanted;
    const start = (chosen ? chosen - 1n : 0n) / ROWS * ROWS;
    if (start !== firstRow) drawRows(firstRow = start);
    for (const line of byId("steps").children) {
      line.className = line.dataset.step === `${chosen}` ? "chosen" : "";
      if (line.className) revealRow(line);
    }
    const cursor = new Cursor(course);
    cursor.moveTo(chosen);
    drawState(cursor);
    byId("position").value = chosen;
    for (const mark of markers) mark(chosen);
  }

  function drawRows(start) {
    const cursor = new Cursor(course), lines = [];
    cursor.moveTo(start);
    while (cursor.position < length && cursor.position < start + ROWS) lines.push(stepRow(cursor, choose));
    if (cursor.position < length) {
      const more = make("button", "", "Later steps");
      more.onclick = () => choose(start + ROWS + 1n);
      lines.push(row("", more, ""));
    }
    byId("steps").replaceChildren(...lines);
  }

  function revealRow(line) {
    const list = byId("list"), top = line.offsetTop - list.scrollTop;
    if (top < 0 || top + line.offsetHeight > list.clientHeight) list.scrollTop = line.offsetTop - 40;
  }

  const cursor = new Cursor(course), count = length < SAMPLES ? length : SAMPLES, samples = [];
  for (let i = 0n; i <= count && course.plotted; i++) {
    cursor.moveTo(length * i / count);
    samples.push([cursor.position, cursor.values.slice(0, course.plotted)]);
  }
  paged(byId("plots"), course.fluents.slice(0, course.plotted), (name, index) => {
    const svg = byId("chart").cloneNode();
    svg.removeAttribute("id");
    svg.setAttribute("viewBox", "0 0 320 120");
    svg.setAttribute("font-size", 10);
    const own = samples.map(([position, values]) => [position, values[index]]);
    markers.push(drawPlot(svg, name, own, length, choose));
    return svg;
  }, PLOTS);
  if (samples.length && length > SAMPLES) {
    byId("plots").after(make("p", "quiet", `The plots show ${SAMPLES + 1n} evenly spaced states, and may miss what happens between them.`));
  }

  byId("previous").onclick = () => choose(chosen - 1n);
  byId("next").onclick = () => choose(chosen + 1n);
  byId("last").onclick = () => choose(length);
  byId("jump").onsubmit = event => {
    event.preventDefault();
    choose(BigInt(byId("position").value.replace(/\D/g, "")));
  };
  choose(0n);
}

byId("no-course").hidden = Boolean(data.course);
byId("course").hidden = !data.course || data.length === "0";
if (!byId("course").hidden) drawCourse(data.course, BigInt(data.length));
