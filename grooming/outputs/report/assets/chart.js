// The wavelength chart, on the columns that view/wavelengths.py sets out.

const SLANT = 58; // degrees, of the names of sites

/** Draws the parts of a chart at one size, in pixels. */
class ChartPen {
  constructor(column, row, fontSize) {
    Object.assign(this, { column, row });
    const ruler = document.createElement("canvas").getContext("2d");
    ruler.font = `bold ${fontSize}px ${getComputedStyle(document.body).fontFamily}`;
    const longest = plan.chart.stops.reduce((most, [, site]) => Math.max(most, ruler.measureText(this.name(site)).width), 0);
    this.headHeight = Math.ceil(longest * Math.sin(SLANT * Math.PI / 180)) + 16;
    this.overhang = Math.ceil(longest * Math.cos(SLANT * Math.PI / 180)) + 8;
  }

  get width() {
    return this.x(plan.chart.width) + this.overhang;
  }

  x(place) {
    return 12 + place * this.column;
  }

  name(site) {
    const letters = [...plan.sites[site]];
    return letters.length > 22 ? [...letters.slice(0, 14), "…", ...letters.slice(-7)].join("") : plan.sites[site];
  }

  names(first = 0, last = Infinity) {
    return plan.chart.stops.filter(([place]) => first <= place && place <= last).map(([place, site]) => svg("text", {
      class: "stop", "data-site": site, transform: `translate(${this.x(place)} ${this.headHeight - 7}) rotate(${-SLANT})`,
    }, [this.name(site), svg("title", {}, [plan.sites[site]])]));
  }

  backdrop(height) {
    const { trails, stops } = plan.chart;
    return [
      svg("path", { class: "band", d: trails.map(([from, to]) => `M${this.x(from)} 0H${this.x(to)}V${height}H${this.x(from)}z`).join("") }),
      svg("path", { class: "rule", d: stops.map(([place]) => `M${this.x(place)} 0V${height}`).join("") }),
    ];
  }

  /** Cut ports into stretches of adjacent columns: [first, last] by their order. */
  stretches(ports) {
    const { x } = plan.chart, found = [];
    ports.forEach((port, k) => {
      if (k && x[ports[k - 1] ^ 1] === x[port]) found.at(-1)[1] = k;
      else found.push([k, k]);
    });
    return found;
  }

  segment(segment) {
    const { ports, loads, closed } = segment, at = port => this.x(plan.chart.x[port]);
    const middle = this.row / 2, top = this.row * 0.17, bottom = this.row - top, radius = Math.min(6, this.row * 0.3);
    const inset = Math.min(5, this.column / 6), tip = Math.min(9, this.column * 0.45);
    let bars = "", fills = "";
    const figures = [];
    for (const [first, last] of this.stretches(ports)) {
      const step = Math.sign(at(ports[first] ^ 1) - at(ports[first]));
      const comes = closed || first > 0, goes = closed || last < ports.length - 1;
      const start = at(ports[first]) + step * inset * !comes, end = at(ports[last] ^ 1) - step * inset * !goes;
      bars += `M${start} ${bottom}L${start - step * tip * comes} ${middle} ${start} ${top}H${end}L${end + step * tip * goes} ${middle} ${end} ${bottom}z`;
      fills += `M${start} ${bottom}`;
      for (let k = first; k <= last; k++) {
        fills += `V${bottom - (bottom - top) * loads[k] / plan.g}H${k === last ? end : at(ports[k] ^ 1)}`;
        const text = `${loads[k]}/${plan.g}`, x = at(ports[k]) + step * this.column / 2;
        if (this.column > 24 + 6 * text.length) figures.push(svg("text", { class: "load", x, y: middle }, [text]));
      }
      fills += `V${bottom}z`;
    }
    const dot = radius * 0.52, marks = (positions, shape) => positions.map(p => `M${at(portAt(segment, p))} ${middle}${shape}`).join("");
    const paths = {
      free: bars,
      fill: fills,
      edge: bars,
      regenerator: marks(segment.regenerators, `m0 ${-radius}l${radius} ${radius} ${-radius} ${radius} ${-radius} ${-radius}z`),
      adm: marks(segment.adms, `m${-dot} 0a${dot} ${dot} 0 1 0 ${2 * dot} 0a${dot} ${dot} 0 1 0 ${-2 * dot} 0`),
    };
    return svg("g", { class: selection?.lights.has(segment) ? "segment chosen" : "segment" }, [
      ...Object.entries(paths).map(([name, d]) => svg("path", { class: name, d })), ...figures,
    ]);
  }

  /** A frame round the links that a lightpath takes. */
  frame(path) {
    const ports = portsOf(path), at = port => this.x(plan.chart.x[port]);
    const d = this.stretches(ports).map(([first, last]) => `M${at(ports[first])} 1.5H${at(ports[last] ^ 1)}V${this.row - 1.5}H${at(ports[first])}z`);
    return svg("path", { class: "taken", d: d.join("") });
  }
}

function channelLabel({ wavelength, name, thz, pair }, width) {
  const words = [name, thz.toFixed(2), ...severalPairs ? [`pair ${pair}`] : []];
  return html("div", { class: "channel", style: `width: ${width}px` }, [
    html("b", {}, [`λ${wavelength}`]), ...words.map(word => html("span", {}, [word])),
  ]);
}

class ChartView extends RowsView {
  constructor(section) {
    super(section, channels.length);
    this.gutter = 100 + 7 * channels[0].name.length + (severalPairs ? 52 : 0);
    this.build();
    this.box.onmousemove = event => this.explain(event);
    this.box.onclick = event => {
      const { site, row } = event.target.closest("[data-site], [data-row]")?.dataset ?? {};
      if (site) toggle("site", Number(site), this);
      if (row) toggle("channel", Number(row), this);
    };
  }

  build() {
    this.room = this.box.clientWidth;
    const pen = this.pen = new ChartPen(0, channels.length > 24 ? 21 : 27, 11);
    pen.column = Math.max(16, Math.min(150, (this.room - this.gutter - pen.width - 1) / plan.chart.width));
    const height = channels.length * pen.row, style = `width: ${this.gutter + pen.width}px`;
    this.cursor = svg("path", { class: "cursor" });
    this.head = html("div", { class: "chart-head", style, "aria-hidden": true }, [
      html("div", { class: "channel", style: `width: ${this.gutter}px` }, ["Channel and THz"]),
      svg("svg", { width: pen.width, height: pen.headHeight }, pen.names()),
    ]);
    this.body = html("div", { class: "chart-body", style: `${style}; height: ${height}px` }, [
      svg("svg", { width: pen.width, height, style: `left: ${this.gutter}px`, "aria-hidden": true }, [...pen.backdrop(height), this.cursor]),
    ]);
    this.box.replaceChildren(this.head, this.body);
    this.show(this);
  }

  row(row) {
    const { pen } = this, channel = channels[row], chosen = Boolean(selection?.channel.has(row));
    const parts = channel.segments.map(segment => pen.segment(segment));
    if (chosen && selection.kind === "path") parts.push(...[...selection.path].filter(k => paths[k].stretches[0].light.row === row).map(k => pen.frame(paths[k])));
    return html("div", {
      id: `wavelength-${row}`, class: "wavelength", "data-row": row, style: `top: ${row * pen.row}px`,
      role: "option", "aria-selected": chosen, "aria-posinset": row + 1, "aria-setsize": channels.length,
    }, [channelLabel(channel, this.gutter), svg("svg", { width: pen.width, height: pen.row, "aria-hidden": true }, parts)]);
  }

  press(event) {
    const next = this.rowAfter(event, selection?.kind === "channel" ? selection.key : -1);
    if (next !== null) choose("channel", next);
  }

  /** Name the link and the load under the pointer. */
  explain(event) {
    const element = event.target.closest("[data-row]");
    if (!element) return;
    const { x } = plan.chart, left = element.lastChild.getBoundingClientRect().left;
    const column = Math.floor((event.clientX - left - this.pen.x(0)) / this.pen.column);
    element.title = channels[element.dataset.row].segments.flatMap(({ ports, loads }) => {
      const k = ports.findIndex(port => Math.min(x[port], x[port ^ 1]) === column);
      return k < 0 ? [] : `${linkName(ports[k] >> 1)}: ${loads[k]} of ${counted(plan.g, "unit")}`;
    }).join("");
  }

  show(origin) {
    const { pen, box } = this, { x, stops } = plan.chart;
    for (const name of this.head.querySelectorAll(".stop")) {
      name.classList.toggle("chosen", Boolean(selection?.site.has(Number(name.dataset.site))));
    }
    let places = [];
    if (selection?.kind === "site") places = stops.filter(([, site]) => site === selection.key).map(([place]) => place);
    if (selection?.kind === "link") places = [x[2 * selection.key], x[2 * selection.key + 1]].filter(place => place >= 0);
    this.cursor.setAttribute("d", places.map(place => `M${pen.x(place)} 0V${channels.length * pen.row}`).join(""));

    if (origin !== this && selection?.channel.size) {
      this.scrollToRow([...selection.channel].reduce((one, other) => Math.min(one, other)));
      if (selection.kind === "path") places = [x[portsOf(paths[selection.key])[0]]];
      if (places.length) box.scrollLeft = pen.x(places[0]) - (box.clientWidth - this.gutter) / 2;
    }
    this.redraw(selection?.kind === "channel" ? `wavelength-${selection.key}` : null);
  }

  /** On paper the chart is cut into strips that fit across a page. Each leaves out the rows that are empty in it. */
  print(on) {
    this.paper.replaceChildren();
    if (!on) return;
    const { x, width: columns } = plan.chart, gutter = this.gutter * 0.78, pen = new ChartPen(0, PRINTED.row, 9);
    const room = PRINTED.width - gutter - pen.width;
    const strips = Math.ceil(columns / Math.floor(room / PRINTED.narrowestColumn)), across = Math.ceil(columns / strips);
    pen.column = Math.min(110, room / across);
    const stripsOf = ({ ports }) => new Set(ports.map(port => Math.floor(Math.min(x[port], x[port ^ 1]) / across)));
    const linesOf = Array.from({ length: strips }, () => []);
    const cut = (strip, width, height, parts) =>
      svg("svg", { width, height, viewBox: `${strip * across * pen.column} 0 ${width} ${height}` }, parts);

    let printed = 0;
    for (let count = 0; printed < channels.length && count < PRINTED.mostRows; printed++) {
      const channel = channels[printed], spread = channel.segments.map(stripsOf);
      linesOf.forEach((lines, strip) => {
        const parts = channel.segments.filter((_, k) => spread[k].has(strip)).map(segment => pen.segment(segment));
        if (!parts.length) return;
        const drawing = cut(strip, pen.x(across) + 9, pen.row, [...pen.backdrop(pen.row), ...parts]);
        lines.push(html("div", { style: `height: ${pen.row}px` }, [channelLabel(channel, gutter), drawing]));
        count++;
      });
    }
    linesOf.forEach((lines, strip) => {
      for (let first = 0; first < lines.length; first += PRINTED.pageRows) {
        const names = cut(strip, pen.x(across) + pen.overhang, pen.headHeight, pen.names(strip * across, (strip + 1) * across));
        names.style.marginLeft = `${gutter}px`;
        this.paper.append(html("figure", {}, [names, ...lines.slice(first, first + PRINTED.pageRows)]));
      }
    });
    this.sayPrinted(printed, "wavelengths");
  }
}
