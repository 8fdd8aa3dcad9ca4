// What is chosen: a path, a channel, a site, a link or a risk group, with all that belongs to it.

let selection = null;
const views = []; // each has show(origin), and may have print(on)

/** Choose a thing by its kind and number, or nothing. `origin` is the view in which that was done. */
function choose(kind, key, origin) {
  selection = kind ? { kind, key, ...belongings[kind](key) } : null;
  if (selection) {
    selection.lights ??= new Set([...selection.path].flatMap(k => paths[k].stretches.map(stretch => stretch.light)));
    selection.channel = new Set([...selection.lights].map(light => light.row));
  }
  document.body.classList.toggle("choosing", Boolean(selection));
  for (const view of views) view.show(origin);
}

function toggle(kind, key, origin) {
  choose(isChosen(kind, key) ? null : kind, key, origin);
}

const isChosen = (kind, key) => selection?.kind === kind && selection.key === key;
const pathsWhere = test => new Set(paths.filter(test).map(path => path.key));
const crossing = links => pathsWhere(path => portsOf(path).some(port => links.has(port >> 1)));

const along = ports => ({
  link: new Set(ports.map(port => port >> 1)),
  site: new Set(ports.flatMap(port => sitesOn([port]))),
});

/** A working path and then its spares, whichever of them is given. */
function withProtection(path) {
  const working = path.protects ?? path;
  return [working, ...working.spares];
}

const belongings = {
  channel(row) {
    const own = lights.filter(light => light.row === row);
    const path = pathsWhere(({ stretches }) => stretches.some(stretch => stretch.light.row === row));
    return { path, lights: new Set(own), ...along(own.flatMap(light => light.ports)), ...model.aboutChannel(row, path.size) };
  },

  path(key) {
    const [working, ...spares] = withProtection(paths[key]), sites = sitesOf("path", key);
    const { link } = along(portsOf(working)), all = along([working, ...spares].flatMap(portsOf));
    const ends = [sites[0], sites.at(-1)];
    return {
      path: new Set([working, ...spares].map(path => path.key)),
      ...all,
      ends,
      spareLinks: new Set([...all.link].filter(each => !link.has(each))),
      title: `${Noun} ${pathCells(paths[key]).id}`,
      facts: [
        ends.map(site => plan.sites[site]).join(" to "),
        model.size(paths[key]),
        paths[key].protects ? `the spare of ${pathCells(working).id}` : spares.length ? "protected" : "not protected",
      ],
    };
  },

  site(site) {
    const { link } = along(plan.portSites.flatMap((at, port) => at === site ? [port] : [])), path = crossing(link);
    const ending = [...path].filter(k => [0, -1].some(end => sitesOf("path", k).at(end) === site)).length;
    return {
      path,
      link,
      site: new Set([site]),
      title: plan.sites[site],
      facts: [plan.stock[site], `${counted(ending, plan.noun)} ending here, and ${figure(path.size - ending)} passing`],
    };
  },

  link(link) {
    const path = crossing(new Set([link])), cells = linkCells(link);
    return {
      path,
      ...along([2 * link]),
      title: linkName(link),
      facts: [
        cells.length_km !== null && `${tenths(cells.length_km)} km`,
        plan.rooms[link],
        counted(path.size, plan.noun),
        cells.risks && `risks: ${cells.risks}`,
      ],
    };
  },

  risk(risk) {
    const [name, links] = plan.risks[risk];
    return {
      path: crossing(new Set(links)),
      ...along(links.map(link => 2 * link)),
      title: `Risk group ${name}`,
      facts: links.map(linkName),
    };
  },
};
