// The spectrum that view/spectrum.py sets out: a row for each fibre pair, and frequency across.

const LEAST_BLOCK_WIDTH = 7; // pixels; a narrower window scrolls
const TICK_STEPS = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20]; // THz

const fibres = plan.spectrum.rows.map(([link, pair, share, free]) => ({ link, pair, share, free, blocks: [] }));
const blocks = plan.spectrum.blocks.map(([light, name, low, high, style, rows]) => (
  { light: lights[light], name, low, high, rows, style: plan.spectrum.styles[style] }
)).sort((one, other) => one.low - other.low);
for (const block of blocks) {
  for (const row of block.rows) fibres[row].blocks.push(block);
  if (block.light) (block.light.blocks ??= []).push(block);
}
const doubledLinks = new Set(fibres.filter(({ pair }) => pair > 1).map(({ link }) => link));

/** The fibre pair that a light takes on one of its links, and how it is drawn there. */
function onLink(light, link) {
  const row = light.blocks.flatMap(block => block.rows).find(row => fibres[row].link === link);
  return { pair: fibres[row].pair, ...light.blocks.find(block => block.rows.includes(row)).style };
}

/** Draws the parts of the spectrum at one size, in pixels. */
class SpectrumPen {
  constructor([low, high], gutter, width, row) {
    Object.assign(this, { low, high, gutter, width, row, headHeight: 22 });
    const step = TICK_STEPS.find(step => this.x(low + step) - this.x(low) >= 46) ?? TICK_STEPS.at(-1);
    this.ticks = [];
    for (let k = Math.ceil(low / step - 1e-6); k * step <= high + 1e-6; k++) this.ticks.push(k * step);
  }

  x(thz) {
    return 2 + (thz - this.low) / (this.high - this.low) * (this.width - 4);
  }

  head() {
    const named = this.ticks.filter(thz => 18 < this.x(thz) && this.x(thz) < this.width - 18);
    return [
      html("div", { class: "channel", style: `width: ${this.gutter}px` }, [html("span", { class: "link-name" }), "THz\u2002"]),
      svg("svg", { width: this.width, height: this.headHeight }, named.map(thz => svg("text", { class: "tick", x: this.x(thz), y: 15 }, [figure(thz)]))),
    ];
  }

  fibre({ link, pair, share, free, blocks }) {
    return [
      html("div", { class: "channel", style: `width: ${this.gutter}px`, title: linkName(link) }, [
        html("span", { class: "link-name" }, [linkName(link)]),
        ...doubledLinks.has(link) ? [`pair ${pair}`] : [],
        html("span", { class: "share" }, [share]),
        html("span", { class: "room" }, [free]),
      ]),
      svg("svg", { width: this.width, height: this.row, "aria-hidden": true }, [
        svg("path", { class: "band", d: `M2 2H${this.width - 2}V${this.row - 2}H2z` }),
        svg("path", { class: "rule", d: this.ticks.map(thz => `M${this.x(thz)} 0V${this.row}`).join("") }),
        ...blocks.map((block, k) => this.block(block, k)),
      ]),
    ];
  }

  block({ light, name, low, high, style }, k) {
    const x = this.x(low), width = this.x(high) - x, chosen = selection?.lights.has(light);
    const main = chosen && ["path", "channel"].includes(selection.kind), named = !style.hatched && width > 6.2 * name.length + 3;
    return svg("g", { class: ["block", style.hatched && "hatched", chosen && "chosen", main && "main"].filter(Boolean).join(" "), "data-block": k }, [
      svg("rect", { x, y: 2, width, height: this.row - 4, "stroke-width": Math.min(1, width / 6), fill: style.hatched ? "url(#hatch)" : style.colour }),
      ...named ? [svg("text", { x: x + width / 2, y: this.row / 2, fill: style.ink }, [name])] : [],
    ]);
  }
}

class SpectrumView extends RowsView {
  constructor(section) {
    super(section, fibres.length);
    this.at = -1; // the row that the keyboard is at
    this.closeUp = section.querySelector(".close-up input");
    this.closeUp.onchange = () => this.build();
    this.box.onclick = ({ target }) => {
      const { row, block } = this.under(target);
      if (row === null) return;
      this.at = row;
      toggle(...block?.light ? ["channel", block.light.row] : ["link", fibres[row].link], this);
    };
    this.box.onmouseover = ({ target }) => {
      const { block } = this.under(target);
      this.box.title = block ? [...new Set([block.style.name, ...block.light ? model.lightWords(block.light) : [block.name]])].join(", ") : "";
    };
    this.build();
  }

  get range() {
    return this.closeUp.checked ? plan.spectrum.shown : plan.spectrum.band;
  }

  /** The width of the rows' names, at most a share of the room. */
  gutterIn(room) {
    const longest = fibres.reduce((most, { link }) => Math.max(most, linkName(link).length), 0);
    return Math.min(148 + 6.4 * longest + (doubledLinks.size ? 40 : 0), 390, 0.55 * room);
  }

  under(target) {
    const line = target.closest("[data-row]"), row = line && Number(line.dataset.row);
    return { row, block: fibres[row]?.blocks[target.closest("[data-block]")?.dataset.block] };
  }

  build() {
    this.room = this.box.clientWidth;
    const [low, high] = this.range, gutter = this.gutterIn(this.room);
    const narrowest = blocks.reduce((least, block) => Math.min(least, block.high - block.low), Infinity);
    // The whole band always fits, so that what is free is in sight.
    const width = Math.max(this.room - gutter - 1, this.closeUp.checked ? Math.min(3000, LEAST_BLOCK_WIDTH * (high - low) / narrowest) : 0);
    const pen = this.pen = new SpectrumPen(this.range, gutter, width, fibres.length > 40 ? 18 : 22), style = `width: ${gutter + width}px`;
    this.body = html("div", { class: "chart-body", style: `${style}; height: ${fibres.length * pen.row}px` });
    this.box.replaceChildren(html("div", { class: "chart-head", style, "aria-hidden": true }, pen.head()), this.body);
    this.show(this);
  }

  row(row) {
    const chosen = selection?.kind === "link" ? selection.link.has(fibres[row].link) : this.isLit(row);
    return html("div", {
      id: `fibre-pair-${row}`, class: "fibre-pair", "data-row": row, style: `top: ${row * this.pen.row}px`,
      role: "option", "aria-selected": chosen, "aria-posinset": row + 1, "aria-setsize": fibres.length,
    }, this.pen.fibre(fibres[row]));
  }

  /** Whether a row has any of the chosen light, on a chosen link. */
  isLit(row) {
    return Boolean(selection?.link.has(fibres[row].link)) && fibres[row].blocks.some(({ light }) => selection.lights.has(light));
  }

  press(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key], row = step ? Math.max(0, this.at) : this.rowAfter(event, this.at);
    if (row === null) return;
    event.preventDefault();
    this.at = row;
    this.scrollToRow(row);
    const lit = fibres[row].blocks.filter(block => block.light);
    const next = step && lit[lit.findIndex(block => isChosen("channel", block.light.row)) + step];
    if (next) this.scrollToBlock(next);
    if (next) choose("channel", next.light.row, this);
    else if (step !== 1 || !lit.length) choose("link", fibres[row].link, this);
  }

  scrollToBlock({ low }) {
    this.box.scrollLeft = this.pen.x(low) - (this.room - this.pen.gutter) / 2;
  }

  show(origin) {
    if (origin !== this) {
      this.at = fibres.findIndex(({ link }, row) => isChosen("link", link) || this.isLit(row));
      const block = fibres[this.at]?.blocks.find(({ light }) => selection.lights.has(light));
      if (this.at >= 0) this.scrollToRow(this.at);
      if (block) this.scrollToBlock(block);
    }
    this.redraw(this.at < 0 ? null : `fibre-pair-${this.at}`);
  }

  print(on) {
    this.paper.replaceChildren();
    if (!on) return;
    const gutter = 0.85 * this.gutterIn(PRINTED.width), pen = new SpectrumPen(this.range, gutter, PRINTED.width - gutter, PRINTED.row + 1);
    const printed = fibres.slice(0, PRINTED.mostRows), each = PRINTED.pageRows / 2;
    for (let first = 0; first < printed.length; first += each) {
      const lines = [pen.head(), ...printed.slice(first, first + each).map(fibre => pen.fibre(fibre))];
      this.paper.append(html("figure", {}, lines.map(parts => html("div", {}, parts))));
    }
    this.sayPrinted(printed.length, "fibre pairs");
  }
}
