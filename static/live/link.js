// The socket to the server. It opens again by itself, and the server then sends all frames anew.

const RETRY_MS = 1000;
const UNAUTHORISED = 4401;

export function follow(path, { onState, onFrame, onLost }) {
  const socket = new WebSocket(location.origin.replace(/^http/, "ws") + path);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    if (typeof data !== "string") return onFrame(data);
    const message = JSON.parse(data);
    if (message.type === "state") onState(message);
  };
  socket.onclose = ({ code }) => {
    // The sign-in has ended, and a reload redirects to the sign-in page.
    if (code === UNAUTHORISED) return location.reload();
    onLost();
    setTimeout(follow, RETRY_MS, path, { onState, onFrame, onLost });
  };
}
