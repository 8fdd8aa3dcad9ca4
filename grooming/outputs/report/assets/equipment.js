// What the equipment model says of its circuits and optical channels. colouring.js has the same `model`.

const regenerators = new Set(plan.regenerators.map(String));
const channelCells = row => cellsOf("Channels", "channel", row);

const model = {
  size: path => `${figure(pathCells(path).gbps)} Gb/s`,

  /** The words over a stretch of light in a strip. The first is its name. */
  lightWords({ row }) {
    const { mode, channel, thz, fibre_pair, fill_percent, margin_db, circuits } = channelCells(row);
    const [least, most] = [Math.min, Math.max].map(end => end(...fibre_pair.split(">")));
    return [
      mode ?? (circuits ? "unknown mode" : "reserved"),
      /^[CH]/.test(channel) && channel,
      `${terahertz(thz)} THz`,
      most > 1 && (least < most ? `pairs ${least} to ${most}` : `pair ${most}`),
      fill_percent !== null && `${Math.round(fill_percent)}% full`,
      typeof margin_db === "number" && `margin ${hundredths(margin_db)} dB`,
    ].filter(Boolean);
  },

  /** The mark and the words of each site along a path. */
  stops({ key, stretches }) {
    const stops = sitesOf("path", key).map(site => [plan.nodes[site] === "passive" ? "passive" : "roadm", plan.nodes[site]]);
    let at = 0;
    stretches.slice(0, -1).forEach((stretch, k) => {
      at += stretch.hops;
      const rows = [stretch.light.row, stretches[k + 1].light.row].sort((one, other) => one - other);
      const regenerates = regenerators.has(String([sitesOf("path", key)[at], ...rows]));
      stops[at] = regenerates ? ["regenerator", "regenerator"] : ["hand-over", "hand-over"];
    });
    stops[0] = stops[stops.length - 1] = ["transponder", plan.terminal];
    return stops;
  },

  aboutChannel(row) {
    const { channel_id, width_ghz, length_km, gsnr_db } = channelCells(row);
    return {
      title: `Channel ${channel_id}`,
      facts: [
        routeWords("channel", row),
        length_km !== null && `${tenths(length_km)} km`,
        this.lightWords(lights[row]).join(", "),
        `${figure(width_ghz)} GHz wide`,
        typeof gsnr_db === "number" && `GSNR ${hundredths(gsnr_db)} dB`,
      ],
      lines: this.losses(row),
    };
  },

  /** For each direction of a channel, a heading and its elements with their losses. */
  losses(row) {
    const table = tableOf("Losses"), rows = table?.rows.filter((_, k) => table.keys[k] === row) ?? [];
    return rows.map(([, from, to, elements, sum]) => [`${from} to ${to}, ${hundredths(sum)} dB`, elements]);
  },
};
