/** The script of the report. Every control changes the fragment, and the page is drawn from the fragment alone. */

import { drawControls, drawSelection } from "./controls.js";
import { Dataset } from "./dataset.js";
import { drawDesigns, drawPinned } from "./designs.js";
import { Details } from "./details.js";
import { byId, readData } from "./dom.js";
import { Parallel } from "./parallel.js";
import type { Payload } from "./payload.js";
import { isNarrow } from "./plotly.js";
import { drawProfiles } from "./profiles.js";
import { drawSpecial } from "./shapes.js";
import { Stage } from "./stage.js";
import { type Changes, readState, select } from "./state.js";

const data = new Dataset(readData<Payload>());
const canDraw3d = document.createElement("canvas").getContext("webgl") !== null;
const stage = new Stage(data, change, remember);
const parallel = new Parallel(data, change);
const details = new Details(data, change);
let fragment = new URLSearchParams(location.hash.slice(1));
let stale = false;

/** A `step` is one that Back undoes. */
function remember(changes: Changes, isStep = false): void {
  const before = fragment.toString();
  for (const [key, value] of Object.entries(changes)) {
    fragment.delete(key);
    for (const one of [value ?? []].flat()) fragment.append(key, one);
  }
  history[isStep && fragment.toString() !== before ? "pushState" : "replaceState"](
    null,
    "",
    `#${fragment.toString().replace(/%(5B|5D|3A|2C|40)/g, decodeURIComponent)}`,
  );
}

function change(changes: Changes): void {
  remember(changes, true);
  // On a narrow page the design is described below the figure, out of sight.
  void redraw().then(
    () => changes.point && isNarrow() && byId("details").querySelector("h2")!.scrollIntoView({ block: "center" }),
  );
}

/** Changes that come while plotly is drawing are drawn together afterwards. */
async function redraw(): Promise<void> {
  const figure = byId("figure");
  stale = true;
  if (figure.ariaBusy === "true") return;
  figure.ariaBusy = "true";
  try {
    while (stale) {
      // Plotly must not be entered again from inside one of its own events.
      await new Promise((resolve) => setTimeout(resolve));
      stale = false;
      const state = readState(data, fragment, canDraw3d);
      const selection = select(data, state);
      drawControls(data, state, canDraw3d, change);
      drawSelection(data, state, selection, change);
      details.draw(state, selection);
      drawSpecial(data);
      drawPinned(data, state, change);
      drawDesigns(data, state, selection, change);
      parallel.draw(state, selection);
      await stage.draw(state, selection);
      await drawProfiles(data, state, change);
    }
  } finally {
    figure.ariaBusy = "false";
  }
}

addEventListener("hashchange", () => {
  fragment = new URLSearchParams(location.hash.slice(1));
  void redraw();
});
addEventListener("resize", () => void redraw());
void redraw();
