// Keeps one whole release for use offline. A new release fills a cache of its own, and takes over only when no page
// runs the old one or the user asks, so a page never meets another version's parts.
const release = {{release}};
// Sites under different paths of one host share its caches.
const prefix = `pyfilters ${self.registration.scope} `;
const cacheName = prefix + release.version;

async function fillCache() {
  const responses = await Promise.all(
    release.files.map(async (file) => {
      const isAsset = file.startsWith("./assets/"); // named by content, so any cached copy is the right one
      const response = (isAsset && (await caches.match(file))) || (await fetch(file, isAsset ? {} : { cache: "reload" }));
      if (!response.ok) throw new Error(`${file} answered ${response.status}`);
      return new Response(await response.blob(), { headers: { "Content-Type": response.headers.get("Content-Type") } });
    }),
  );
  // A host in the middle of an upload may pair this worker with another release's page.
  const page = await responses[0].clone().text();
  if (!release.files.slice(1).every((file) => page.includes(file.slice(2)))) throw new Error("The site is changing");
  const cache = await caches.open(cacheName);
  await Promise.all(responses.map((response, index) => cache.put(release.files[index], response)));
}

async function takeOver() {
  for (const name of await caches.keys()) {
    if (name.startsWith(prefix) && name !== cacheName) await caches.delete(name);
  }
  await self.clients.claim();
}

async function answer(request) {
  const url = new URL(request.url);
  const address = url.origin + url.pathname.replace(/\/index\.html$/, "/");
  return (await caches.match(address, { cacheName })) ?? fetch(request);
}

async function updateIfAlone(asker) {
  const pages = await self.clients.matchAll({ type: "window", includeUncontrolled: true });
  if (pages.filter((page) => page.url.startsWith(self.registration.scope)).length > 1) asker.postMessage("other-tabs");
  else await self.skipWaiting();
}

self.addEventListener("install", (event) => event.waitUntil(fillCache()));
self.addEventListener("activate", (event) => event.waitUntil(takeOver()));
self.addEventListener("message", (event) => event.waitUntil(updateIfAlone(event.source)));
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(answer(event.request));
});
