// Home Assistant's panel always opens the add-on's first page. Asked, it tells the rest of its own path, such as
// "/displays/cinema" for a device's link.

export function followPanel() {
  if (parent === window) return;
  let path = "";
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || origin !== location.origin || data?.type !== "home-assistant/properties") return;
    const former = path;
    path = String(data.route?.path ?? "");
    // It also sends this at each change of its size.
    if (path !== former && /^\/displays\/[\w-]+$/.test(path)) location.replace(`#${path}`);
  });
  parent.postMessage({ type: "home-assistant/subscribe-properties" }, "*");
}
