// The list of episodes: choosing one shows it in the strip.

import { latestOnly, swap } from "../../site/server.js";
import { releaseFindings } from "./findings.js";

export function connectEpisodes(resultUrl, { showPlace }) {
  const card = document.getElementById("episodes");
  for (const form of card.querySelectorAll("form")) {
    const fetchPage = latestOnly();
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const query = new URLSearchParams({ kind: form.dataset.kind, page: event.submitter.value });
      const html = await fetchPage(`${resultUrl}episodes/?${query}`);
      if (html) swap(form, html);
    });
  }
  card.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-start]");
    if (!link) return;
    // The focus stays in the list, so that the next episode is one key away.
    event.preventDefault();
    card.querySelector("[aria-current]")?.removeAttribute("aria-current");
    link.ariaCurrent = "true";
    releaseFindings();
    const { start, end, label } = link.dataset;
    await showPlace({ start_s: Number(start), end_s: Number(end), label });
    document.getElementById("strip").scrollIntoView({ block: "nearest" });
  });
}
