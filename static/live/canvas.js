// Drawing on a canvas in CSS pixels.

import { token } from "../site/plot.js";

/** Return a blank context of the canvas's present size, sharp on any screen. */
export function blank(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const [wide, high] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return { pen, width, height };
}

/** Join the points. The pen lifts at a NaN, so a gap stays a gap. */
export function stroke(pen, points, colour, lineWidth) {
  Object.assign(pen, { strokeStyle: token(colour), lineWidth, lineJoin: "bevel" });
  pen.beginPath();
  let isDown = false;
  for (const [x, y] of points) {
    const isKnown = Number.isFinite(x + y);
    if (isKnown) pen[isDown ? "lineTo" : "moveTo"](x, y);
    isDown = isKnown;
  }
  pen.stroke();
}

export function dot(pen, x, y) {
  pen.fillStyle = token("accent");
  pen.beginPath();
  pen.arc(x, y, 3.5, 0, 2 * Math.PI);
  pen.fill();
}

export const LIFT = [NaN, NaN];
