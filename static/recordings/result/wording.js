// How numbers, times, units and cycles are written in the charts.

const REASONS = {
  shape: gettext("unusual shape"),
  early: gettext("early"),
  artefact: gettext("artefact"),
  excluded: gettext("excluded"),
};
const KINDS = {
  normal: gettext("normal"),
  supraventricular: gettext("supraventricular"),
  ventricular: gettext("ventricular"),
  paced: gettext("paced"),
};

/** Round as the server does: like `toFixed`, but an exact half, as in 0.625, goes to the even digit. */
export function fixed(value, decimals) {
  const isHalf = Math.abs(value * 2 ** (decimals + 1)) % 2 === 1;
  const scale = 10 ** decimals;
  return (isHalf ? (2 * Math.round((value * scale) / 2)) / scale : value).toFixed(decimals);
}

/** Return 25:19 or 1:05:19: the second in which the time falls, as the findings give it. */
export function clock(seconds) {
  const whole = Math.floor(seconds);
  const [hour, minute, second] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const two = (value) => String(value).padStart(2, "0");
  return hour ? `${hour}:${two(minute)}:${two(second)}` : `${minute}:${two(second)}`;
}

export const span = ({ start_s, end_s }) => `${clock(start_s)}–${clock(end_s)}`;
export const unit = (record) => (record.calibrated ? gettext("mV") : gettext("counts"));
export const reason = (cycle) => REASONS[cycle.reason] ?? gettext("typical");

export function describe(cycle) {
  const words = interpolate(gettext("Cycle at %s: %s"), [clock(cycle.time_s), reason(cycle)]);
  return cycle.kind in KINDS ? interpolate(gettext("%s; %s beat"), [words, KINDS[cycle.kind]]) : words;
}

/** Return axis ticks at round times, about `count` of them. */
export function clockTicks(start_s, end_s, count) {
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600];
  const step = steps.find((seconds) => (end_s - start_s) / seconds <= count) ?? 86400;
  const tickvals = [];
  for (let time = Math.ceil(start_s / step) * step; time <= end_s; time += step) tickvals.push(time);
  return { tickvals, ticktext: tickvals.map(clock), range: [start_s, end_s] };
}

export const timeTitle = (end_s) => (end_s < 3600 ? gettext("Time, min:s") : gettext("Time, h:min:s"));
