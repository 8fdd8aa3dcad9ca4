// The plan, from the JSON that report/data.py writes, and helpers that every view uses.
// Link k has ports 2k and 2k + 1, one at each end.

const plan = JSON.parse(document.getElementById("plan").textContent);

/** The port at a position on a light. The position after its last link is that link's far end. */
const portAt = ({ ports }, position) => position < ports.length ? ports[position] : ports.at(-1) ^ 1;
const sitesOn = ports => [...ports, ports.at(-1) ^ 1].map(port => plan.portSites[port]);
const linkName = link => sitesOn([2 * link]).map(site => plan.sites[site]).join("–");

// A path is a circuit or a lightpath. Each of its stretches is a part of a light: of an optical channel, or of
// a segment. A light's row is its channel's number, or in the colouring model its wavelength's in the chart.
const { lights } = plan;
const paths = plan.stretches.map((stretches, key) => ({
  key, spares: [], protects: null,
  stretches: stretches.map(([light, offset, hops]) => ({ light: lights[light], offset, hops: Math.abs(hops), backwards: hops < 0 })),
}));
for (const [spare, working] of plan.protects) {
  paths[spare].protects = paths[working];
  paths[working].spares.push(paths[spare]);
}

/** The ports by which a path leaves its sites, from its start to its end. */
function portsOf(path) {
  return path.ports ??= path.stretches.flatMap(({ light: { ports }, offset, hops, backwards }) => {
    const found = Array.from({ length: hops }, (_, k) => ports[(offset + k) % ports.length]);
    return backwards ? found.reverse().map(port => port ^ 1) : found;
  });
}

/** The sites along a path or an optical channel. */
const sitesOf = (kind, key) => sitesOn(kind === "path" ? portsOf(paths[key]) : lights[key].ports);
const routeWords = (kind, key) => sitesOf(kind, key).map(site => plan.sites[site]).join(" › ");

const tableOf = title => plan.tables.find(table => table.title === title);

/** The cells, by column, of the row that a table has for a thing. */
function cellsOf(title, kind, key) {
  const { columns, rows, kinds, keys } = tableOf(title);
  const row = rows[kinds.length > 1 ? keys.findIndex((each, k) => each === key && kinds[k] === kind) : key];
  return Object.fromEntries(columns.map(column => [column.key, row[column.at] ?? null]));
}

const Noun = plan.noun[0].toUpperCase() + plan.noun.slice(1);
const pathCells = path => cellsOf(`${Noun}s`, "path", path.key);
const linkCells = link => cellsOf("Links", "link", link);

const figure = new Intl.NumberFormat("en", { maximumFractionDigits: 6 }).format;
const decimals = (least, most = least) => new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most }).format;
const tenths = decimals(1), hundredths = decimals(2), terahertz = decimals(2, 5);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Users' text only ever enters the page through these two, as text nodes and attribute values. */
const html = (tag, ...rest) => fill(document.createElement(tag), ...rest);
const svg = (tag, ...rest) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), ...rest);

function fill(element, attributes = {}, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, value);
  }
  for (const child of children) element.append(child);
  return element;
}
