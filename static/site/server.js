// Talking to the server, and saying so on the page when it does not answer.

const offline = document.getElementById("offline");

/**
 * Return a function that fetches, and gives null if it failed or if a later call overtook it:
 * a slow answer can never be drawn over a newer one.
 */
export function latestOnly() {
  let latest = 0;
  return async (url, options = {}) => {
    const ticket = ++latest;
    const body = await request(url, options);
    return ticket === latest ? body : null;
  };
}

export async function request(url, options = {}) {
  try {
    // A redirect leads to the sign-in page, which is no answer.
    const response = await fetch(url, { ...options, redirect: "error", headers: { "X-Fragment": "1" } });
    if (!response.ok) throw new Error(response.statusText);
    const isJson = response.headers.get("Content-Type").includes("json");
    const body = await (isJson ? response.json() : response.text());
    offline.hidden = true;
    return body;
  } catch {
    offline.hidden = false;
    return null;
  }
}

/** Put a fragment from the server in place, keeping the focus on the same `data-key`. */
export function swap(container, html) {
  const key = container.contains(document.activeElement) && document.activeElement.dataset.key;
  container.innerHTML = html;
  if (!key) return;
  const same = container.querySelector(`[data-key="${key}"]:not(:disabled)`);
  (same ?? container.querySelector("a, button:enabled"))?.focus();
}
