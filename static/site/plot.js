// One look for every chart, taken from the tokens in tokens.css.

const CONFIG = { displayModeBar: false, showTips: false, doubleClick: "reset" };
const root = document.documentElement;

export const token = (name) => getComputedStyle(root).getPropertyValue(`--${name}`).trim();
export const isPrinting = () => root.classList.contains("printing");
// A small capital: Plotly sets <sub> and <b> with inline styles, which the policy forbids.
export const BETA_T = "βᴛ";

/** Plotly reads a few HTML tags in its labels, so text from a file or a user goes through this. */
export function plain(text) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
  return String(text).replace(/[&<>]/g, (character) => entities[character]);
}

export function axis(title, extra = {}) {
  return {
    title: { text: title, standoff: 8, font: { size: 12 } },
    gridcolor: token("line"),
    zeroline: false,
    ticklabelstandoff: 4,
    automargin: true,
    // Dragging a chart must scroll the page on a phone.
    fixedrange: true,
    ...extra,
  };
}

/** Return an axis range that holds these values, with a share of their span to spare. */
export function around(values, spare) {
  const known = values.filter((value) => value !== null);
  const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), known[0]));
  return { range: [low - spare * (high - low), high + spare * (high - low)] };
}

/** Return the shape and the label of a dashed horizontal limit. */
export function limit(y, text) {
  const color = token("alert");
  return {
    shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: { color, width: 1.5, dash: "dash" } }],
    annotations: [
      { text, xref: "paper", x: 0, y, xanchor: "left", yanchor: "bottom", showarrow: false, font: { color } },
    ],
  };
}

export function draw(element, traces, layout) {
  const base = {
    width: element.clientWidth,
    height: element.clientHeight,
    margin: { l: 48, r: 8, t: 8, b: 40 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: token("font"), size: 12, color: token("muted") },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    hoverlabel: { bgcolor: token("surface"), bordercolor: token("line-strong"), font: { color: token("ink") } },
    hovermode: "closest",
    dragmode: false,
    showlegend: false,
  };
  Plotly.react(element, traces, { ...base, ...layout }, CONFIG);
}

const listening = new WeakSet();

/** Call back with the `customdata` of a clicked point. The chart must have been drawn. */
export function onPoint(element, callback) {
  if (listening.has(element)) return;
  listening.add(element);
  element.on("plotly_click", ({ points }) => points[0].customdata != null && callback(points[0].customdata));
  element.on("plotly_hover", ({ points }) => element.classList.toggle("pointing", points[0].customdata != null));
  element.on("plotly_unhover", () => element.classList.remove("pointing"));
}

/** Call back whenever charts must be drawn afresh: another width, another theme, or paper. */
export function onAppearanceChange(callback) {
  const main = document.querySelector("main");
  let width = main.clientWidth;
  new ResizeObserver(() => {
    if (main.clientWidth === width) return;
    width = main.clientWidth;
    requestAnimationFrame(callback);
  }).observe(main);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", callback);
  for (const event of ["beforeprint", "afterprint"]) {
    addEventListener(event, () => {
      root.classList.toggle("printing", event === "beforeprint");
      callback();
    });
  }
}
