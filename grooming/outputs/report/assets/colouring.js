// What the colouring model says of its lightpaths and wavelengths. equipment.js has the same `model`.

const channels = plan.channels.map(([wavelength, name, thz, nm, pair]) => ({ wavelength, name, thz, nm, pair, segments: [] }));
for (const segment of lights) channels[segment.row].segments.push(segment);
const severalPairs = channels.some(channel => channel.pair > 1);

const channelWords = ({ name, thz, nm, pair }) =>
  [name, `${terahertz(thz)} THz`, `${nm.toFixed(2)} nm`, severalPairs && `fibre pair ${pair}`].filter(Boolean);

const model = {
  size: path => `${figure(pathCells(path).units)} of ${counted(plan.g, "unit")}`,

  /** The words over a stretch of light in a strip. The first is its name. */
  lightWords: ({ row }) => [`λ${channels[row].wavelength}`, ...channelWords(channels[row])],

  /** The mark and the words of each site along a path. */
  stops({ stretches: [{ light, offset, hops, backwards }] }) {
    const stops = Array.from({ length: hops + 1 }, (_, k) => {
      if (k === 0 || k === hops) return ["adm", "ADM"];
      const regenerates = light.regenerators.includes((offset + k) % light.ports.length);
      return regenerates ? ["regenerator", "regenerator"] : ["oadm", "OADM"];
    });
    return backwards ? stops.reverse() : stops;
  },

  regenerations(path) {
    const stops = this.stops(path);
    return sitesOf("path", path.key).filter((_, k) => stops[k][0] === "regenerator").map(site => plan.sites[site]);
  },

  aboutChannel(row, carried) {
    const channel = channels[row], { segments } = channel;
    return {
      title: `Wavelength ${channel.wavelength}`,
      facts: [
        channelWords(channel).join(", "),
        `${counted(carried, "lightpath")} in ${counted(segments.length, "segment")}`,
        counted(segments.reduce((sum, segment) => sum + segment.regenerators.length, 0), "regenerator"),
      ],
    };
  },
};
