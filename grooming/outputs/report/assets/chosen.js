// The panel at the foot of the window: a path from end to end, what a failure loses, or what a channel carries.

const MOST_IDS = 60;
const LEAST_HOP = 80, STRIP_ENDS = 100; // pixels: of a link in a strip, and beyond its two ends together

const chooser = (kind, key, attributes, children) =>
  html("button", { type: "button", "data-kind": kind, "data-key": key, ...attributes }, children);

class ChosenView {
  constructor(panel, map) {
    Object.assign(this, { panel, map, detail: panel.querySelector(".detail"), inset: panel.querySelector(".inset") });
    this.marks = panel.querySelector("template").content;
    this.clear = panel.querySelector(".clear");
    this.clear.onclick = () => choose(null);
    const fold = panel.querySelector(".fold");
    fold.onclick = () => {
      const folded = panel.classList.toggle("folded");
      fold.textContent = folded ? "More" : "Less";
      fold.setAttribute("aria-expanded", !folded);
      this.show();
    };
    // On a phone the panel would cover the map, and has no room for a copy of it.
    panel.querySelector("a").onclick = () => {
      if (!this.inset.getClientRects().length && !panel.classList.contains("folded")) fold.click();
    };
    new ResizeObserver(() => panel.clientWidth !== this.room && this.show()).observe(document.body);
    this.detail.onclick = ({ target }) => {
      const button = target.closest("[data-kind]");
      if (!button) return;
      choose(button.dataset.kind, Number(button.dataset.key));
      this.clear.focus({ preventScroll: true }); // the button is gone, and the keyboard's place with it
    };
  }

  show() {
    this.room = this.panel.clientWidth;
    const words = selection ? [html("strong", {}, [selection.title]), ` ${selection.facts.filter(Boolean).join(" · ")}`] : [];
    this.panel.querySelector(".bar p").replaceChildren(...words);
    this.detail.replaceChildren(...selection ? this.details(selection) : []);
    this.detail.scrollTo(0, 0);
    if (selection) this.locate(selection);
    // Let the page scroll clear of the panel.
    const height = selection && !this.printing ? this.panel.offsetHeight : 0;
    document.documentElement.style.scrollPaddingBottom = document.body.style.paddingBottom = `${height + 20}px`;
  }

  details({ kind, key, path, lines = [] }) {
    if (kind === "path") return withProtection(paths[key]).flatMap(each => [this.caption(each), ...this.strips(each)]);
    if (kind === "channel") {
      const losses = lines.map(([heading, words]) => html("h3", {}, [html("b", {}, [heading]), ` ${words}`]));
      return [...this.list("Carries", counted(path.size, plan.noun), [...path]), ...losses];
    }
    const saved = new Set(plan.saved.find(each => each[0] === kind && each[1] === key)?.[2]);
    const lost = [...path].filter(k => !paths[k].protects && !saved.has(k)), { lost_gbps } = cellsOf("Failures", kind, key);
    const loss = lost.length ? `${counted(lost.length, plan.noun)} (${figure(lost_gbps)} Gb/s)` : "nothing";
    return [
      ...this.list(kind === "site" ? "Its failure loses" : "A cut loses", loss, lost),
      ...plan.protects.length ? this.list("Protection saves", saved.size ? counted(saved.size, plan.noun) : "none", [...saved], "spare") : [],
    ];
  }

  list(heading, words, keys, style = null) {
    const ids = keys.slice(0, MOST_IDS).map(key => chooser("path", key, { title: routeWords("path", key) }, [pathCells(paths[key]).id]));
    const more = keys.length > MOST_IDS ? [`and ${figure(keys.length - MOST_IDS)} more, which the table of ${plan.noun}s highlights`] : [];
    return [html("h3", { class: style }, [html("b", {}, [heading]), ` ${words}`]), html("div", { class: "ids" }, [...ids, ...more])];
  }

  caption(path) {
    const { id, length_km, latency_ms, max_latency_ms } = pathCells(path);
    const role = path.protects ? "Protection" : path.spares.length ? "Working" : "Route";
    const limit = max_latency_ms ? `, of at most ${figure(max_latency_ms)}` : "";
    const facts = [id, counted(portsOf(path).length, "link"), length_km && `${tenths(length_km)}\u00a0km`, latency_ms && `${hundredths(latency_ms)}\u00a0ms${limit}`];
    return html("h3", { class: path.protects && "spare" }, [html("b", {}, [role]), ` ${facts.filter(Boolean).join(" · ")}`]);
  }

  /** A route too long for one line goes on in the next, from the site at which the last one ended. */
  strips(path) {
    const ports = portsOf(path), sites = sitesOn(ports), stops = model.stops(path);
    const lightOn = path.stretches.flatMap(({ light, hops }) => Array(hops).fill(light));
    const room = (this.printing ? PRINTED.width : this.detail.clientWidth) - STRIP_ENDS;
    const lines = Math.ceil(ports.length / Math.max(1, Math.floor(room / LEAST_HOP))), across = Math.ceil(ports.length / lines);
    const style = `--hops: ${across}; --place: ${Math.min(room / across, STRIP_ENDS)}px`, strips = [];
    for (let first = 0; first < ports.length; first += across) {
      const last = Math.min(first + across, ports.length), place = at => `grid-column: ${at - first + 2}`;
      // The parts come in the route's order, for the Tab key and for screen readers.
      const parts = this.stop(sites[first], stops[first], place(first));
      for (let at = first; at < last; at++) {
        const light = lightOn[at], span = Math.min(last, lightOn.lastIndexOf(light) + 1) - at;
        if (at === first || light !== lightOn[at - 1]) parts.push(this.light(light, `${place(at)} / span ${span}`));
        parts.push(this.hop(light, ports[at] >> 1, place(at)), ...this.stop(sites[at + 1], stops[at + 1], place(at + 1)));
      }
      strips.push(html("div", { class: ["strip", first && "comes", last < ports.length && "goes"].filter(Boolean).join(" "), style }, parts));
    }
    return strips;
  }

  stop(site, [mark, words], style) {
    const passes = ["oadm", "roadm", "passive"].includes(mark);
    return [
      fill(this.marks.querySelector(`[data-mark=${mark}]`).cloneNode(true), { style, "aria-hidden": true }),
      chooser("site", site, { class: passes ? "place" : "place equipped", style }, [html("b", {}, [plan.sites[site]]), ` ${words}`]),
    ];
  }

  light(light, style) {
    const [name, ...words] = model.lightWords(light);
    const rest = words.flatMap(word => [" ", html("span", { class: word.startsWith("margin -") ? "short" : null }, [word])]);
    return chooser("channel", light.row, { class: "light", style }, [html("b", {}, [name]), ...rest]);
  }

  hop(light, link, place) {
    const km = linkCells(link).length_km, { pair, colour, ink } = onLink(light, link);
    const title = `${linkName(link)}, fibre pair ${pair}`;
    const attributes = { class: "hop", style: `${place}; background: ${colour}; color: ${ink}`, title, tabindex: -1 };
    return chooser("link", link, attributes, km === null ? [] : [`${figure(Math.round(km) || km)} km`]);
  }

  print(on) {
    this.printing = on;
    this.show();
  }

  /** A small copy of the map, which is often out of sight. */
  locate({ kind, key, link, spareLinks = new Set(), ends = kind === "site" ? [key] : [] }) {
    this.lines ??= new Map([...this.map.querySelectorAll(".link")].map(each => [Number(each.dataset.link), each.querySelector(".fibre").getAttribute("d")]));
    const through = links => [...links].map(each => this.lines.get(each)).join("");
    const dots = ends.map(site => this.map.querySelector(`.site[data-site="${site}"]`).transform.baseVal[0].matrix);
    this.inset.replaceChildren(
      svg("path", { d: through(this.lines.keys()) }),
      svg("path", { class: "spare", d: through(spareLinks) }),
      svg("path", { class: "working", d: through([...link].filter(each => !spareLinks.has(each))) }),
      svg("path", { class: "ends", d: dots.map(({ e, f }) => `M${e} ${f}h0`).join("") }),
    );
    const { x, y, width, height } = this.inset.getBBox(), margin = Math.max(width, height) / 30;
    if (margin) this.inset.setAttribute("viewBox", `${x - margin} ${y - margin} ${width + 2 * margin} ${height + 2 * margin}`);
  }
}
