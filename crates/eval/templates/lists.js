// The two lists that can be searched and sorted: mined pairs and sentence pairs.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const fold = (text) => text.normalize("NFKC").toLowerCase();
const count = (number) => number.toLocaleString("en");

// Wires up the controls whose ids start with `name`.
function list({ name, items, page, orders, render, total }) {
  const [search, order, body, more, status] = ["search", "order", "list", "more", "status"].map((part) =>
    byId(`${name}-${part}`),
  );
  let found = [];
  const extend = (size) => {
    const shown = body.childElementCount;
    body.append(...found.slice(shown, shown + size).map(render));
    more.hidden = body.childElementCount >= found.length;
    status.textContent = `Showing ${count(body.childElementCount)} of ${count(found.length)}. ${total}`;
  };
  const refresh = () => {
    const terms = fold(search.value).split(/\s+/);
    found = items.filter((item) => terms.every((term) => item.text.includes(term) || term === `${item.line}`));
    found.sort(orders[order.value]);
    body.replaceChildren();
    extend(page);
  };
  search.addEventListener("input", refresh);
  order.addEventListener("change", refresh);
  more.addEventListener("click", () => extend(2 * page));
  refresh();
  return refresh;
}

function listMined() {
  const score = (pair) => pair.score ?? 0;
  list({
    name: "mined",
    items: data.mined.map(([source, target, score]) => ({ source, target, score, text: fold(`${source} ${target}`) })),
    page: 24,
    orders: {
      surest: (a, b) => score(b) - score(a),
      doubtful: (a, b) => score(a) - score(b),
      source: (a, b) => a.source.localeCompare(b.source),
    },
    render: ({ source, target, score }) => {
      const words = [source, target].map((word) => element("span", "", element("bdi", "", word)));
      return element("li", "", ...words, element("small", "", score?.toFixed(2) ?? ""));
    },
    total: data.mined.length < data.minedCount ? `These are the surest of ${count(data.minedCount)} mined pairs.` : "",
  });
}

// Names the links' fields, and counts each system's kinds of link and the systems' differences.
function prepare(pair) {
  const isPredicted = (link) => !["missed", "possible"].includes(link.kind);
  const key = (link) => `${link.source}-${link.target}`;
  for (const system of pair.systems) {
    system.links = system.links.map(([source, target, kind, confidence]) => ({ source, target, kind, confidence }));
    system.keys = new Set(system.links.filter(isPredicted).map(key));
  }
  pair.differences = 0;
  for (const system of pair.systems) {
    const own = system.links.filter((link) => isPredicted(link) && pair.systems.some(({ keys }) => !keys.has(key(link))));
    if (!pair.hasGold) for (const link of own) link.kind = "only";
    pair.differences += own.length;
    system.own = own.length;
    system.counts = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, 0]));
    for (const link of system.links) system.counts[link.kind] += 1;
  }
  pair.errors = pair.systems[0].counts.wrong + pair.systems[0].counts.missed;
  pair.text = fold([...pair.source.words, ...pair.target.words].join(" "));
  return pair;
}

function summary(pair, system, index) {
  const { right, wrong, missed } = system.counts;
  const parts = [pair.hasGold ? `${right} right, ${wrong} wrong, ${missed} missed` : `${system.keys.size} links`];
  if (index === 0) parts.push(`${pair.hasGold ? "AER" : "unlinked or unsure"} ${(100 * pair.badness).toFixed(0)}%`);
  if (pair.systems.length > 1) parts.push(`${system.own} only in this system`);
  const confidences = system.links.map((link) => link.confidence).filter((value) => value !== null);
  if (confidences.length) parts.push(`mean confidence ${(confidences.reduce((a, b) => a + b) / confidences.length).toFixed(2)}`);
  if (system.score !== null) parts.push(`score ${system.score}`);
  return element("p", "note", element("b", "", data.systems[index]), `: ${parts.join(" · ")}`);
}

function drawLegend(pairs) {
  const systems = pairs.flatMap((pair) => pair.systems);
  const isGrid = byId("pair-view").value === "grid";
  const kinds = Object.keys(KINDS).filter((kind) => systems.some((system) => system.counts[kind] > 0));
  const entries = kinds.filter((kind) => isGrid || kind !== "possible").map((kind) => {
    const sample = isGrid ? " " : shape("svg", { "aria-hidden": true }, shape("line", { x1: 2, y1: 6, x2: 30, y2: 6 }));
    return element("span", kind, KINDS[kind].symbol, sample, KINDS[kind].name);
  });
  if (systems.some((system) => system.links.some((link) => link.confidence !== null))) {
    entries.push(element("span", "", `${isGrid ? "smaller" : "thinner"}: less confident`));
  }
  byId("legend").replaceChildren(...entries);
}

function listPairs() {
  const pairs = data.pairs.map(prepare);
  const drop = (option) => document.querySelector(`option[value=${option}]`).remove();
  if (pairs.every((pair) => pair.source.dir === pair.target.dir)) drop("parallel");
  if (!pairs.some((pair) => pair.hasGold)) drop("errors");
  if (data.systems.length < 2) drop("differences");
  const sampled = `This is a sample of the ${count(data.lines)} lines: the worst, and others drawn at random.`;
  const refresh = list({
    name: "pair",
    items: pairs,
    page: 10,
    orders: {
      worst: (a, b) => b.hasGold - a.hasGold || b.badness - a.badness || b.errors - a.errors,
      errors: (a, b) => b.errors - a.errors,
      differences: (a, b) => b.differences - a.differences,
      line: (a, b) => a.line - b.line,
    },
    render: (pair) => {
      const view = byId("pair-view").value;
      const parts = pair.systems.map((system, index) =>
        element("div", "", summary(pair, system, index), ...drawing(pair, system.links, view)),
      );
      return element("article", "", element("h3", "", `Line ${pair.line}`), ...parts);
    },
    total: pairs.length < data.lines ? sampled : "",
  });
  byId("pair-view").addEventListener("change", () => {
    drawLegend(pairs);
    refresh();
  });
  drawLegend(pairs);
}

listMined();
listPairs();
