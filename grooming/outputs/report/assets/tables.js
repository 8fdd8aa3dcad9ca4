// Tables that can be searched and sorted. Only one page of rows is in the document, until it is printed.

const PAGE_ROWS = matchMedia("screen and (max-width: 860px)").matches ? 10 : 25;
const MOST_PRINTED_ROWS = 1000;
const inOrder = new Intl.Collator("en", { numeric: true }).compare;

const PLAIN = { ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae" }; // letters that are no letter plus an accent

/** Text without case or accents, so that "orleans" finds "Orléans". */
const folded = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[øłđıßæ]/g, letter => PLAIN[letter]);

// Cells that are worked out as they are needed, from a row's kind and number.
const FROM_THE_ROUTE = {
  source: (kind, key) => plan.sites[sitesOf(kind, key)[0]],
  target: (kind, key) => plan.sites[sitesOf(kind, key).at(-1)],
  route: routeWords,
  regeneration_sites: (kind, key) => model.regenerations(paths[key]).join("; ") || null,
};
const METERED = ["regenerators", "oadms", "adms", "cost", "lost_gbps"];
const LONG_TEXTS = ["route", "reason", "parts", "elements"];
const FORMATS = {
  length_km: tenths, fill_percent: tenths, band_percent: tenths, thz: terahertz, wavelength: number => `λ${number}`,
  latency_ms: hundredths, gsnr_db: hundredths, margin_db: hundredths, sum_db: hundredths, budget_db: hundredths,
};

class TableView {
  constructor(section, { kinds, keys, columns, rows, carries, sums }) {
    Object.assign(this, { section, kinds, keys, carries, sums, page: 0, printing: false, thingOf: row => [kinds[row] ?? kinds[0], keys[row]] });
    this.columns = columns.map(column => ({
      ...column, of: column.at === null ? row => FROM_THE_ROUTE[column.key](...this.thingOf(row)) : row => rows[row][column.at],
    }));
    this.pageRows = section.id === "order" ? MOST_PRINTED_ROWS : PAGE_ROWS; // an order is read whole
    this.order = [...rows.keys()];
    this.search = section.querySelector("[type=search]");
    this.only = section.querySelector(".only input");
    this.body = section.querySelector("tbody");

    for (const column of this.columns) {
      column.button = html("button", { type: "button" }, [column.heading]);
      if (METERED.includes(column.key)) column.most = this.order.reduce((most, row) => Math.max(most, column.of(row)), 0) || 1;
      if (column.key === "band_percent") column.most = 100;
      column.style = column.most ? "number meter" : column.numeric ? "number" : LONG_TEXTS.includes(column.key) ? "long" : null;
      column.head = html("th", { scope: "col", class: column.style, "data-column": column.key }, [column.button]);
      column.button.onclick = () => this.sort(column);
    }
    section.querySelector("thead").append(html("tr", {}, this.columns.map(column => column.head)));
    this.search.oninput = this.only.onchange = () => this.filter();
    for (const button of section.querySelectorAll("[data-turn]")) {
      button.onclick = () => this.turnTo(this.page + Number(button.dataset.turn));
    }
    this.body.onclick = event => this.pick(event);
    this.filter();
  }

  text(column, value) {
    return value === null ? "–" : column.numeric ? (FORMATS[column.key] ?? figure)(value) : value;
  }

  /** A failure's row stands for one thing alone, and not for all that belongs to it. */
  isChosen(row) {
    if (this.carries.length && ["path", "channel"].includes(selection?.kind)) return this.carries[row].some(([kind, key]) => selection[kind].has(key));
    const [kind, key] = this.thingOf(row);
    return this.kinds.length > 1 ? isChosen(kind, key) : Boolean(selection?.[kind]?.has(key));
  }

  /** Empty cells go last either way. */
  sort(column) {
    const sign = column.head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const { head } of this.columns) head.removeAttribute("aria-sort");
    column.head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const values = Array.from(this.order, (_, row) => column.of(row));
    const compare = column.numeric ? (a, b) => a - b : inOrder;
    this.order.sort((i, j) => (
      values[i] === null || values[j] === null ? (values[i] === null) - (values[j] === null) : sign * compare(values[i], values[j])
    ));
    this.filter();
  }

  /** Keep the rows that hold every word searched for. */
  filter() {
    this.found = this.rowsWith(this.search.value);
    if (selection && this.only.checked) this.found = this.found.filter(row => this.isChosen(row));
    this.turnTo(0);
  }

  rowsWith(words) {
    const tests = folded(words).split(/[\s›]+/).filter(Boolean).map(word => this.holding(word));
    return this.order.filter(row => tests.every(test => test(row)));
  }

  /** A test of whether a row holds a word. A figure is found with or without its commas. */
  holding(word) {
    // Spelling out every route would take seconds in a large plan, so their sites are matched by number.
    const columns = this.columns.filter(({ at }) => at !== null), routed = columns.length < this.columns.length;
    this.texts ??= Array.from(this.order, (_, row) => folded(
      columns.map(column => this.text(column, column.of(row)) + (column.numeric ? ` ${column.of(row) ?? ""}` : "")).join("\n"),
    ));
    const named = plan.sites.map(name => folded(name).includes(word));
    const passes = row => sitesOf(...this.thingOf(row)).some(site => named[site]);
    return row => this.texts[row].includes(word) || (routed && passes(row));
  }

  turnTo(page) {
    const { found, section } = this, pages = Math.ceil(found.length / this.pageRows);
    this.page = Math.max(0, Math.min(pages - 1, page));
    const first = this.printing ? 0 : this.page * this.pageRows;
    this.shown = found.slice(first, first + (this.printing ? MOST_PRINTED_ROWS : this.pageRows));
    this.body.replaceChildren(...this.shown.map(row => this.line(row)));
    this.mark();
    section.querySelector("tfoot").replaceChildren(...this.footer());

    section.querySelector(".pager").hidden = pages < 2 && found.length === this.order.length;
    const all = counted(this.order.length, "row"), narrowed = found.length < this.order.length;
    const range = this.shown.length < found.length ? `${figure(first + 1)}–${figure(first + this.shown.length)} of ` : "";
    const rest = this.printing && range ? ". To print others, search for them first; the .xlsx export has them all." : "";
    section.querySelector(".pager span").textContent = range + (narrowed ? `${figure(found.length)} found in ${all}` : all) + rest;
    for (const button of section.querySelectorAll("[data-turn]")) {
      const next = this.page + Number(button.dataset.turn);
      button.hidden = pages < 2;
      button.setAttribute("aria-disabled", next < 0 || next >= pages);
    }
  }

  attributes({ key, heading, style }, value, more) {
    return { class: [style, value === null && "blank", more].filter(Boolean).join(" "), "data-column": key, "data-heading": heading };
  }

  line(row) {
    const cells = this.columns.map((column, k) => {
      const value = column.of(row), text = this.text(column, value);
      const chooses = k ? column.key === "wavelength" && "channel" : row < this.keys.length && this.thingOf(row)[0];
      const content = chooses && !this.printing ? html("button", { type: "button", "data-kind": chooses }, [text]) : text;
      const style = column.most ? `--share: ${100 * value / column.most}%` : null;
      const short = column.key === "margin_db" && value < 0;
      return html(k ? "td" : "th", { scope: k ? null : "row", style, ...this.attributes(column, value, short && "short") }, [content]);
    });
    return html("tr", { "data-row": row, "data-key": this.thingOf(row)[1] ?? null }, cells);
  }

  /** The table's own sums. While some rows are hidden, the same columns are added up for the rest. */
  footer() {
    const sum = (cell, k) => typeof cell === "number" ? this.found.reduce((total, row) => total + this.columns[k].of(row), 0) : null;
    const narrowed = this.sums.length && this.found.length < this.order.length;
    const sums = narrowed ? [["Total of those found", ...this.sums.at(-1).map(sum).slice(1)]] : this.sums;
    return sums.map(([name, ...cells]) => html("tr", {}, [
      html("th", { scope: "row" }, [name]),
      ...cells.map((cell, k) => html("td", this.attributes(this.columns[k + 1], cell), [cell === null ? "" : this.text(this.columns[k + 1], cell)])),
    ]));
  }

  pick({ target }) {
    const line = target.closest("[data-key]");
    if (!line || (!target.dataset.kind && !getSelection().isCollapsed)) return; // text is being copied
    const [kind, key] = this.thingOf(line.dataset.row);
    if (kind === "path" && target.dataset.kind === "channel") toggle("channel", paths[key].stretches[0].light.row, this);
    else toggle(kind, key, this);
    if (selection) line.scrollIntoView({ block: "nearest" }); // out from under what is chosen
  }

  mark() {
    this.shown.forEach((row, k) => {
      const line = this.body.children[k], chosen = this.isChosen(row);
      line.classList.toggle("chosen", chosen);
      line.setAttribute("aria-current", chosen);
    });
  }

  /** A table in which the choice was made holds still. Any other turns to the first row chosen. */
  show(origin) {
    if (!this.kinds.length) return;
    this.only.parentElement.hidden = !selection;
    if (this.only.checked && (origin !== this || !selection)) this.filter();
    else if (origin === this || !selection || this.shown.some(row => this.isChosen(row))) this.mark();
    else {
      const first = this.found.findIndex(row => this.isChosen(row));
      this.turnTo(first < 0 ? this.page : Math.floor(first / this.pageRows));
    }
  }

  /** Chromium leaves buttons blank where it repeats the headings on a later page. */
  print(on) {
    for (const { head, heading, button } of this.columns) head.replaceChildren(on ? heading : button);
    this.printing = on;
    this.turnTo(this.page);
  }
}
