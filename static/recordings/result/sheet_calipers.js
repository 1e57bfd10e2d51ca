// Calipers on the sheet. They measure in one cell: the one dragged in, or the one chosen in the list.

import { connectCalipers } from "./calipers.js";
import { MM_PER_S } from "./paper.js";

const list = document.getElementById("sheet-measured");
const boxOf = (cell) => cell.querySelector(".frame").getBBox();

/** Read a cell's trace back from its drawing. A gap lies between two of its lines. */
function traceOf(cell, secondsAt, mmPerUnit) {
  const points = [...cell.querySelectorAll("polyline")].flatMap((line, number) => {
    const own = Array.from(line.points, ({ x, y }) => [secondsAt(x), -y / mmPerUnit]);
    return number ? [[own[0][0], null], ...own] : own;
  });
  return { xs: points.map(([x]) => x), ys: points.map(([, y]) => y) };
}

/** Return a function to call after each drawing. */
export function connectSheetCalipers(sheet, unit) {
  const svg = () => sheet.firstElementChild;
  const secondsAt = (mm) => Number(svg().dataset.start) + (mm - svg().dataset.gutter) / MM_PER_S;
  let cells = [];
  let trace = null;

  /** Return a cell's place on the sheet, in pixels. */
  function frameOf(cell) {
    const { x, y, width, height } = boxOf(cell);
    const { a: perMm, e: originX, f: originY } = cell.getScreenCTM();
    const { left, top } = sheet.getBoundingClientRect();
    const range = [x, x + width].map(secondsAt);
    return { range, left: originX + perMm * x - left, top: originY + perMm * y - top, width: perMm * width, height: perMm * height };
  }

  // Before the calipers' own listener, which starts the drag.
  sheet.addEventListener("pointerdown", ({ clientX, clientY }) => {
    const corner = sheet.getBoundingClientRect();
    const [x, y] = [clientX - corner.left, clientY - corner.top];
    const under = cells.map(frameOf).findIndex((f) => f.left <= x && x < f.left + f.width && f.top <= y && y < f.top + f.height);
    if (under < 0) return;
    list.selectedIndex = under;
    measureChosen();
  });
  const show = connectCalipers(sheet, { msPerUnit: 1000, unit, trace: () => trace, frame: () => frameOf(cells[list.selectedIndex]) });

  function measureChosen() {
    const cell = cells[list.selectedIndex];
    trace = cell ? traceOf(cell, secondsAt, Number(svg().dataset.mmPerUnit)) : null;
    show();
  }

  list.addEventListener("change", measureChosen);
  new ResizeObserver(show).observe(sheet);
  return () => {
    const before = list.value;
    cells = [...svg().querySelectorAll(".cell:has(polyline)")];
    const labels = cells.map((cell) => cell.dataset.label);
    const names = labels.map((label, at) => (labels.indexOf(label) < at ? interpolate(gettext("%s, rhythm"), [label]) : label));
    list.replaceChildren(...names.map((name) => new Option(name, name, false, name === before)));
    measureChosen();
  };
}
