// Draws the outcome, the macros and the tables. All that is long is drawn on demand.
"use strict";
const PAGE = 200;
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const variableOf = data.variables.flatMap(([, size], variable) => Array(size).fill(variable));

// Strings become text nodes, so a name from the PDDL is never read as markup.
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}
const grouped = number => BigInt(number).toLocaleString("en");
const fact = number => make("code", "fact", data.facts[number]);
const row = (...cells) => make("tr", "", ...cells.map(cell => make("td", "", cell)));

const drawingOn = svg => (tag, attributes, text = "") => {
  const element = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(text);
  return svg.appendChild(element);
};

function paged(parent, items, draw, size = PAGE, from = 0) {
  parent.append(...items.slice(from, from + size).map((item, i) => draw(item, from + i)));
  const left = items.length - from - size;
  if (left > 0) {
    const more = make("button", "", `Show more (${grouped(left)} left)`);
    more.onclick = () => { more.remove(); paged(parent, items, draw, size, from + size); };
    parent.append(more);
  }
  return parent;
}

function facts(texts, label, renamed = word => word) {
  const box = make("div", "facts", label ? make("span", "quiet", label) : "");
  return paged(box, texts, text => make("code", "fact", text.replace(/(?<= )[^() ]+/g, renamed)));
}

function folded(summary, fill) {
  const details = make("details", "", make("summary", "", ...summary));
  details.unfold = () => {
    if (details.children.length === 1) details.append(fill());
    return details;
  };
  details.firstChild.onclick = details.ontoggle = () => { details.unfold(); };
  return details;
}

const isStep = item => typeof item[0] === "string";
const title = ([head, ...args]) => typeof head === "string"
  ? `(${[head, ...args].join(" ")})`
  : data.macros[head].name + (args.length ? `[${args.join(" ")}]` : "");
const pairing = (keys, values) => {
  const map = new Map(keys.map((key, i) => [key, values[i]]));
  return word => map.get(word) ?? word;
};

// Without an example, what a macro needs and achieves is in terms of its parameters.
function meaning(macro, bound) {
  if (!macro.precondition) return [];
  const lists = [facts(macro.precondition, "needs", bound), facts(macro.effect, "achieves", bound)];
  const call = macro.example.length ? `${macro.name}[${macro.example.join(" ")}]` : "";
  return call ? [make("div", "quiet", `At its first use, as ${call}:`), ...lists] : lists;
}

function part(item) {
  if (isStep(item)) return make("code", "step", title(item));
  const macro = data.macros[item[0]], bound = pairing(macro.parameters, item.slice(1));
  const inner = ([head, ...words]) => [head, ...words.map(bound)];
  const loop = macro.repeats ? [make("span", "", ` ${title(inner(macro.repeats))}, ${grouped(macro.times)} times `)] : [];
  const size = `${grouped(macro.length)} steps${macro.duration ? `, duration ${macro.duration}` : ""}`;
  return folded(
    [make("b", "", title(item)), ...loop, make("span", "quiet", size)],
    () => paged(
      make("div", "inside", ...meaning(macro, bound)),
      macro.repeats ? [macro.repeats] : macro.parts,
      each => part(inner(each)),
    ),
  );
}

const statistics = data.statistics, solved = data.status === "solved";
document.title = `${data.name} – MPH`;
byId("name").append(data.name);
byId("verdict").append(solved ? `Solved by engine ${data.engine}.${data.optimal ? " The plan is optimal." : ""}` : `Outcome: ${data.status}; ${data.message}.`);
byId("verdict").after(...data.explanation.map(line => make("p", "", line)));
if (data.unbounded) byId("verdict").append(` No plan is the best: ${data.unbounded}.`);
const figures = {
  ...(solved && { steps: grouped(data.length), macros: grouped(data.macros.length) }),
  ...(solved && data.cost !== data.length && { [data.maximises ? "value" : "cost"]: data.cost }),
  ...(statistics.width !== null && { "Hamming distance": statistics.width }),
  ...(data.variables.length && { variables: grouped(statistics.variables), operators: grouped(statistics.operators) }),
  "states evaluated": grouped(statistics.evaluated),
  translating: `${statistics.translate_time.toFixed(2)} s`,
  planning: `${statistics.search_time.toFixed(2)} s`,
};
for (const [label, value] of Object.entries(figures)) {
  byId("figures").append(make("div", "", make("b", "", value), make("span", "quiet", label)));
}

byId("solved").hidden = !solved;
if (solved) {
  paged(byId("improvements"), data.improvements, (gained, i) => {
    const by = data.plan[i];
    const length = isStep(by) ? 1 : data.macros[by[0]].length;
    return row(i + 1, make("code", "", title(by)), grouped(length), facts(gained));
  });
  const first = paged(byId("plan"), data.plan, part).querySelector("details");
  if (first) first.unfold().open = true;
  if (!data.plan.length) byId("plan").append("The goal holds from the start.");
}

byId("wishes").hidden = !data.preferences.length;
paged(byId("preferences"), data.preferences, ([name, violations, penalty, objects]) => row(
  make("code", "", name),
  violations ? `broken${violations > 1 ? ` ${violations} times` : ""}` : "kept",
  violations ? penalty : "",
  objects.join(", "),
));

byId("alternatives").hidden = !data.others.length;
paged(byId("others"), data.others, ({ cost, more, fewer, from }, i) => row(
  i + 2, cost, from,
  more.length + fewer.length
    ? make("div", "", ...more.length ? [facts(more, "with")] : [], ...fewer.length ? [facts(fewer, "without")] : [])
    : "the same steps in another order",
));

byId("costs").hidden = data.history.length < 2;
if (data.history.length > 1) {
  const chart = byId("chart"), end = statistics.total_time;
  const draw = drawingOn(chart);
  // Costs may be beyond floats, so they are plotted by their leading digits.
  const first = data.history[0][1], last = data.history.at(-1)[1];
  const digits = cost => cost.split(".")[0].length;
  const shift = Math.max(digits(first) - 15, digits(last) - 15, 0), size = cost => Number(`${cost}e-${shift}`);
  const low = Math.min(0, size(first), size(last)), high = Math.max(0, size(first), size(last));
  const x = seconds => 90 + 540 * seconds / end, y = cost => 175 - 160 * (size(cost) - low) / (high - low || 1);
  const steps = data.history.slice(1).map(([seconds, cost]) => `H${x(seconds)}V${y(cost)}`).join("");
  draw("path", { d: "M90 10V175H630", fill: "none", stroke: "gray" });
  draw("path", { d: `M${x(data.history[0][0])} ${y(first)}${steps}H630`, fill: "none", stroke: "currentColor", "stroke-width": 2 });
  const label = cost => shift ? `${cost[0]}.${cost.slice(1, 3)}e${cost.length - 1}` : cost.slice(0, 12);
  draw("text", { x: 84, y: y(first) + 4, "text-anchor": "end" }, label(first));
  if (size(first)) draw("text", { x: 84, y: y("0") + 4, "text-anchor": "end" }, "0");
  draw("text", { x: 630, y: y(last) - 6, "text-anchor": "end" }, label(last));
  draw("text", { x: 630, y: 192, "text-anchor": "end" }, `${end.toFixed(2)} s`);
}

byId("ground").hidden = !data.variables.length;
const goalOf = new Map(data.goal.map(number => [variableOf[number], number]));
paged(byId("variables"), data.variables, ([name, size], v) => row(
  make("code", "", name),
  fact(data.init[v]),
  goalOf.has(v) ? fact(goalOf.get(v)) : "",
  folded([`${size} values`], () => facts(data.facts.filter((_, i) => variableOf[i] === v))),
));
