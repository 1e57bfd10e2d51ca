// The marks of P, QRS and T on the averaged cycle, which the reader moves to correct them.

import { form, setBounds } from "./draft.js";
import { addMarks } from "./marks.js";

// The analysis takes no shorter waves.
const SHORTEST_MS = { p: 40, qrs: 40, t: 60 };
// Where the marks start when the wave was not found. Many rhythms have no P wave, so it gets none.
const USUAL_MS = { p: [null, null], qrs: [-40, 40], t: [120, 360] };
const LABELS = {
  p: [gettext("Start of the P wave"), gettext("End of the P wave")],
  qrs: [gettext("Start of the QRS complex"), gettext("End of the QRS complex")],
  t: [gettext("Start of the T wave"), gettext("End of the T wave")],
};

/** Return a function to call after each drawing. */
export function connectBounds(chart, view) {
  const { boundaries, global_boundaries, averaged } = view.record;
  const [first, last] = [Math.ceil(1000 * averaged.time_s[0]), Math.floor(1000 * averaged.time_s.at(-1))];
  const found = (wave) =>
    ["onset", "offset"].map((end, which) => {
      const time_s = (global_boundaries ?? boundaries)?.[`${wave}_${end}_s`];
      return time_s == null ? USUAL_MS[wave][which] : Math.round(1000 * time_s);
    });
  const shown = (wave) => view.draft.bounds[wave].map((value, which) => value ?? found(wave)[which]);

  /** Return how far a wave may reach: to its neighbours, and the QRS complex alone over the beat. */
  function room(wave) {
    if (wave === "p") return [first, shown("qrs")[0]];
    if (wave === "t") return [shown("qrs")[1], last];
    // A wave that the reader has not marked gives way.
    return [view.draft.bounds.p[1] ?? first, view.draft.bounds.t[0] ?? last];
  }

  function move(wave, [onset, offset]) {
    const [from, to] = shown(wave);
    const [earliest, latest] = room(wave);
    const [latestOnset, earliestOffset] = wave === "qrs" ? [-1, 1] : [Infinity, -Infinity];
    if (onset !== from) setBounds(wave, [Math.max(earliest, Math.min(onset, to - SHORTEST_MS[wave], latestOnset)), Math.min(to, latest)]);
    else setBounds(wave, [Math.max(from, earliest), Math.min(latest, Math.max(offset, from + SHORTEST_MS[wave], earliestOffset))]);
  }

  const updates = Object.entries(LABELS).map(([wave, labels]) => {
    const name = wave.toUpperCase();
    const place = addMarks(chart, {
      kind: `bound ${wave}`,
      labels,
      signs: [`${name}[`, `]${name}`],
      step: 2,
      wording: (value) => `${value} ${gettext("ms")}`,
      onMove: (wanted) => move(wave, wanted),
    });
    const fields = [form.elements[`${wave}_onset_ms`], form.elements[`${wave}_offset_ms`]];
    fields.forEach((field, which) => (field.placeholder = found(wave)[which] ?? ""));
    return () => place(shown(wave).includes(null) ? null : shown(wave));
  });
  return () => updates.forEach((update) => update());
}
