// The families of beats. The server draws them when their fold is first opened.

import { latestOnly, swap } from "../../site/server.js";

export function connectFamilies(resultUrl, { choose }) {
  const fold = document.getElementById("families");
  const body = fold.lastElementChild;
  const fetchFamilies = latestOnly();
  const load = async () => {
    if (!fold.open || body.childElementCount) return;
    const html = await fetchFamilies(`${resultUrl}families/`);
    if (html) swap(body, html);
  };
  fold.addEventListener("toggle", load);
  body.addEventListener("click", ({ target }) => {
    const link = target.closest("[data-cycle]")?.dataset;
    if (link) choose({ index: Number(link.cycle), time_s: Number(link.time) });
  });
  load();
}
