// Lets the driver's page open without signal. Browsers allow this only over HTTPS, or on localhost.

const FILES = ["driver", ...["base.css", "driver.css", "common.js", "goods.js", "time.js", "driver.js", "sketch.js"].map((name) => `static/${name}`)];

addEventListener("install", (event) => event.waitUntil(caches.open("driver").then((cache) => cache.addAll(FILES)).then(() => skipWaiting())));

addEventListener("fetch", (event) => {
  const file = FILES.find((name) => new URL(event.request.url).pathname.endsWith(`/${name}`));
  if (file && !event.request.url.includes("/view/")) event.respondWith(freshOrKept(file));
});

async function freshOrKept(file) {
  const cache = await caches.open("driver");
  try {
    const response = await fetch(file, { signal: AbortSignal.timeout(4000) });
    if (response.ok) await cache.put(file, response);
  } catch {
    // No signal: what was kept will do.
  }
  return cache.match(file);
}
