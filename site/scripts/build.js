// What the build put into this page: each asset's address (a file of the site, or a data: URL) and the opening page.
const element = document.getElementById("build");
export const { hosted, release, assets, onDemand, libraries, opening } = JSON.parse(element.textContent);

/** The single file as it was before anything ran, for Save as a page. The copy shares its long texts. */
export const untouchedPage = hosted ? null : document.documentElement.cloneNode(true);
element.remove();

/** The single file holds each asset's data: URL in pieces. */
function joinPieces() {
  const pieces = document.querySelectorAll(`script[data-asset="${this.name}"]`);
  return Array.from(pieces, (piece) => piece.textContent).join("");
}

for (const asset of Object.values(assets)) {
  if (hosted) asset.url = new URL(asset.url, location.href).href;
  else Object.defineProperty(asset, "url", { get: joinPieces, enumerable: true });
}

/** In a notebook or under `panel serve`, the Panel component that holds this page (site/panel/component.js). */
export const panel = window.frameElement?.pyfiltersPanel;
export const inPanel = Boolean(panel);

/** What a link to this page begins with. In a notebook there is no such address, and a link is a fragment alone. */
export const pageAddress = () => (inPanel ? panel.address() : location.href.split("#")[0]);

export const assetUrl = async (name) => (inPanel ? panel.assetUrl(name) : assets[name].url);

/** Scripts asked for together download together, and run in the order asked. */
export async function loadScript(name) {
  const script = Object.assign(document.createElement("script"), { src: await assetUrl(name), async: false });
  return new Promise((resolve, reject) => {
    script.onload = resolve;
    script.onerror = () => reject(new Error(`${name} could not be fetched`));
    document.head.append(script);
  });
}
