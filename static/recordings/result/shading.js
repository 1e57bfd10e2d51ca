// Episodes, as the charts show them.

import { token } from "../../site/plot.js";

/** Return a shape for each episode. */
export function shading(episodes, opacity) {
  return episodes.map(({ start_s, end_s, colour }) => {
    const look = { fillcolor: token(colour), opacity, line: { width: 1, color: token(colour) } };
    return { name: "episode", type: "rect", yref: "paper", x0: start_s, x1: end_s, y0: 0, y1: 1, ...look };
  });
}
