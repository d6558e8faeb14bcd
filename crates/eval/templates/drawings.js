// Draws one system's links in one sentence pair. Words are only ever set as text.

const KINDS = {
  link: { symbol: "●", name: "link" },
  only: { symbol: "◆", name: "only in this system" },
  right: { symbol: "●", name: "right" },
  wrong: { symbol: "✕", name: "wrong" },
  missed: { symbol: "□", name: "missed" },
  possible: { symbol: "·", name: "possible" },
};
const SIDES = ["source", "target"];
const LINE_HEIGHT = 80;

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// How heavily a link is drawn, from 0.3 to 1.
function weight(link) {
  return 0.3 + 0.7 * Math.min(1, Math.max(0, link.confidence ?? 1));
}

// In the parallel view the target's words run the way that the source's do.
function direction(pair, side, view) {
  return pair[view === "parallel" ? "source" : side].dir;
}

function drawLines(pair, links, words, view) {
  const rows = SIDES.map((side) => {
    const row = element("div", "row", ...words[side]);
    row.dir = direction(pair, side, view);
    return row;
  });
  const canvas = shape("svg", { "aria-hidden": true });
  const node = element("div", "lines", rows[0], canvas, rows[1]);
  const marks = new Map();
  // Lines can be drawn only once the words have their places.
  const connect = () => {
    const left = canvas.getBoundingClientRect().left;
    const middle = (word) => {
      const box = word.getBoundingClientRect();
      return box.left + box.width / 2 - left;
    };
    for (const link of links.filter((link) => link.kind !== "possible")) {
      const [x1, x2] = SIDES.map((side) => middle(words[side][link[side]]));
      const line = shape("line", { x1, y1: 3, x2, y2: LINE_HEIGHT - 3 });
      if (link.confidence !== null) line.style.strokeWidth = 3 * weight(link) ** 2 + 0.3;
      const mark = shape("g", { class: link.kind }, line);
      if (!["link", "right"].includes(link.kind)) {
        // Not in the middle, where the lines between two writing directions all cross.
        mark.append(shape("text", { x: (3 * x1 + x2) / 4, y: LINE_HEIGHT / 4 + 1.5 }, KINDS[link.kind].symbol));
      }
      marks.set(link, mark);
    }
    canvas.replaceChildren(...marks.values());
  };
  new ResizeObserver(connect).observe(node);
  return { node, marks };
}

function drawGrid(pair, links, words) {
  const board = element("div", "board");
  board.style.gridArea = "2 / 2 / -1 / -1";
  const node = element("div", "grid", board, ...words.source, ...words.target);
  const tracks = (side) => `auto repeat(${words[side].length}, var(--cell))`;
  node.style.gridTemplate = `${tracks("target")} / ${tracks("source")}`;
  node.dir = pair.source.dir;
  words.source.forEach((word, column) => {
    word.classList.add("column");
    word.style.gridArea = `1 / ${column + 2}`;
  });
  words.target.forEach((word, row) => {
    word.classList.add("label");
    word.style.gridArea = `${row + 2} / 1`;
  });
  const marks = new Map();
  for (const link of links) {
    const cell = element("span", `cell ${link.kind}`, KINDS[link.kind].symbol);
    cell.style.gridArea = `${link.target + 2} / ${link.source + 2}`;
    cell.style.fontSize = `${0.4 + 0.8 * weight(link)}em`;
    cell.title = `${pair.source.words[link.source]} – ${pair.target.words[link.target]} ${remark(link)}`;
    marks.set(link, cell);
    node.append(cell);
  }
  return { node, marks };
}

function remark(link) {
  const parts = [KINDS[link.kind].name];
  if (link.confidence !== null) parts.push(`confidence ${link.confidence.toFixed(2)}`);
  return `(${parts.join(", ")})`;
}

// A drawing, and a line below it that reads out the links of the chosen word.
function drawing(pair, links, view) {
  const wordsOf = (side) => pair[side].words.map((word) => element("bdi", "word", word));
  const words = { source: wordsOf("source"), target: wordsOf("target") };
  const { node, marks } = (view === "grid" ? drawGrid : drawLines)(pair, links, words, view);
  const reading = element("p", "note reading");
  reading.setAttribute("aria-live", "polite");
  let chosen = null;

  const choose = (side, position) => {
    chosen = side ? { side, position } : null;
    const own = links.filter((link) => side && link[side] === position);
    for (const [link, mark] of marks) mark.classList.toggle("faded", !!side && !own.includes(link));
    for (const word of node.querySelectorAll(".chosen")) word.classList.remove("chosen");
    reading.replaceChildren();
    if (!side) return;
    const other = SIDES.find((name) => name !== side);
    words[side][position].classList.add("chosen");
    reading.append(element("bdi", "", pair[side].words[position]), own.length ? ":" : ": no links");
    for (const link of own) {
      words[other][link[other]].classList.add("chosen");
      reading.append(" ", element("bdi", "", pair[other].words[link[other]]), ` ${remark(link)}`);
    }
  };

  const frame = element("div", "scroll", node);
  frame.tabIndex = 0;
  frame.setAttribute("role", "group");
  frame.setAttribute("aria-label", `Links of line ${pair.line}`);
  for (const side of SIDES) {
    words[side].forEach((word, position) => word.addEventListener("mouseenter", () => choose(side, position)));
  }
  frame.addEventListener("mouseleave", () => choose(null));
  frame.addEventListener("blur", () => choose(null));
  frame.addEventListener("keydown", (event) => {
    if (event.key === "Escape") choose(null);
    if (!event.key.startsWith("Arrow") || event.altKey || event.metaKey) return;
    event.preventDefault();
    choose(...move(pair, chosen, event.key, view));
    words[chosen.side][chosen.position].scrollIntoView({ block: "nearest", inline: "nearest" });
  });
  return [frame, reading];
}

// The side and position that an arrow key leads to.
function move(pair, chosen, key, view) {
  if (!chosen) return ["source", 0];
  const isVertical = key === "ArrowUp" || key === "ArrowDown";
  let { side, position } = chosen;
  if (view === "grid") side = isVertical ? "target" : "source";
  else if (isVertical) side = key === "ArrowUp" ? "source" : "target";
  if (side === chosen.side && !isVertical) {
    position += (key === "ArrowRight") === (direction(pair, side, view) === "ltr") ? 1 : -1;
  } else if (side === chosen.side && view === "grid") {
    position += key === "ArrowDown" ? 1 : -1;
  }
  return [side, Math.max(0, Math.min(position, pair[side].words.length - 1))];
}
