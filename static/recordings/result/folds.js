// The folded parts of the page.

/** A chart has no width until its fold opens, and paper has no folds. */
export function connectFolds(redraw) {
  const folds = [...document.querySelectorAll("#result details")];
  let closed = [];
  for (const fold of folds) {
    if (fold.querySelector(".chart")) fold.addEventListener("toggle", () => fold.open && redraw());
  }
  addEventListener("beforeprint", () => {
    closed = folds.filter((fold) => !fold.open);
    for (const fold of closed) fold.open = true;
  });
  addEventListener("afterprint", () => {
    for (const fold of closed) fold.open = false;
  });
}
