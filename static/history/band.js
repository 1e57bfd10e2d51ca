// The personal band: behind each point, the norm that it was judged against.

/** Return a group's band as steps of `{ from, to, band }`, in milliseconds. */
function steps({ points, band }, restarts, end) {
  const judged = points.filter((point) => point.standing);
  const nextRestart = (time) => restarts.find((restart) => restart > time) ?? Infinity;
  return judged.flatMap((point, index) => {
    const [before, after] = [judged[index - 1], judged[index + 1]];
    const from = before ? (before.time + point.time) / 2 : point.time;
    const to = Math.min(after ? (point.time + after.time) / 2 : end, nextRestart(point.time));
    if (point.band) return [{ from, to, band: point.band }];
    // The norm has just been completed, and no recording has been judged against it yet.
    return !after && band ? [{ from: point.time, to, band }] : [];
  });
}

/** Return one trace for the steps, or none. Fills would mix, so only the main group's is filled. */
export function bandTraces(group, { restarts, end, color, isMain, asDate }) {
  const runs = [];
  for (const step of steps(group, restarts, end)) {
    if (runs.at(-1)?.at(-1).to === step.from) runs.at(-1).push(step);
    else runs.push([step]);
  }
  const edge = (run, side) => run.flatMap(({ from, to, band }) => [from, to].map((x) => [asDate(x), band[side]]));
  const corners = runs.flatMap((run) => [...edge(run, 0), ...edge(run, 1).reverse(), [null, null]]);
  const outline = { mode: "lines", line: { color, width: 1, dash: "dot" } };
  const trace = {
    name: gettext("Personal band"),
    x: corners.map(([x]) => x),
    y: corners.map(([, y]) => y),
    ...(isMain ? { mode: "none", fill: "toself", fillcolor: color, opacity: 0.16 } : outline),
    hoverinfo: "skip",
    zorder: -1,
  };
  return runs.length ? [trace] : [];
}
