import type { Dataset } from "./dataset.js";
import { byId } from "./dom.js";
import { type Plot, plot, type PlotEvent } from "./plotly.js";
import { type Change, pickChange, type Selection, type State, zoomChange } from "./state.js";
import { buildFigure, type Figure } from "./views.js";

/** A press that moves further than this many pixels turns the scene and picks nothing. */
const CLICK_SLACK = 5;

/** Keeps the main figure in step with the state, and turns clicks on it into picks. */
export class Stage {
  private readonly element = byId<Plot>("figure");
  private figure: Figure | undefined;
  private builtFor = "";
  private listening = false;

  constructor(
    private readonly data: Dataset,
    private readonly change: Change,
    /** Records a change that plotly has already drawn. */
    private readonly remember: Change,
  ) {}

  async draw(state: State, selection: Selection): Promise<void> {
    const key = JSON.stringify({ ...state, picked: undefined, pins: undefined, sort: undefined, profiles: undefined });
    if (!this.figure || key !== this.builtFor) this.figure = buildFigure(this.data, state, selection);
    this.builtFor = key;
    const { traces, layout, caption, size = [0, 0] } = this.figure;
    const mark = this.figure.mark([...new Set([state.picked, ...state.pins])].filter((point) => point >= 0));
    const { element } = this;
    Object.assign(element.style, { minWidth: `${size[0]}px`, minHeight: `${size[1]}px` });
    element.ariaLabel = (state.view === "pairs" ? this.data.objectives : state.axes)
      .map((c) => this.data.name(c))
      .join(" against ");
    byId("caption").textContent = caption;
    const box = { width: element.clientWidth, height: element.clientHeight };
    await plot(element, [...traces, ...mark.traces], { ...layout, ...mark.layout, ...box }, this.data.payload.problem);
    if (!this.listening) this.listen();
    this.listening = true;
  }

  /**
   * A 3-D scene reports a click on every frame in which a button is down, also as a drag begins, and only after it
   * has drawn. So there a pick is a release in place, joined to the hover that comes just before or after it.
   */
  private listen(): void {
    const { element } = this;
    let hovered: number | undefined;
    let pressed = [0, 0];
    let awaitingHover = false;
    const isSolid = (): boolean => Boolean(this.figure?.layout.scene);
    const pointOf = ({ points: [hit] }: PlotEvent): number | undefined =>
      element.data[hit.curveNumber].points?.[hit.pointNumber];
    const pick = (point: number | undefined): void => {
      awaitingHover = point === undefined;
      if (point !== undefined) this.change(pickChange(this.data, point));
    };
    const hover = (event: PlotEvent): void => {
      hovered = pointOf(event);
      if (awaitingHover && isSolid()) pick(hovered);
    };
    element.on("plotly_hover", hover);
    element.on("plotly_click", (event) => (isSolid() ? hover(event) : pick(pointOf(event))));
    element.on("plotly_unhover", () => (hovered = undefined));
    element.on("plotly_relayout", (event) => {
      const eye = event["scene.camera"]?.eye;
      const { xaxis, yaxis, xaxis2 } = element.layout;
      const isZoom = !isSolid() && !xaxis2 && Object.keys(event).some((key) => /axis\.(auto)?range/.test(key));
      if (isZoom) this.change(zoomChange("xaxis.autorange" in event ? [] : [xaxis.range, yaxis.range]));
      if (eye) this.remember({ eye: [eye.x, eye.y, eye.z].map((value) => value.toFixed(2)).join(",") });
    });
    element.addEventListener("pointermove", () => (awaitingHover = false));
    element.addEventListener("pointerdown", (event) => {
      pressed = [event.clientX, event.clientY];
      if (event.pointerType === "touch") hovered = undefined;
    });
    element.addEventListener("pointerup", (event) => {
      const inPlace = Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) <= CLICK_SLACK;
      if (isSolid() && inPlace && event.target instanceof HTMLCanvasElement) pick(hovered);
    });
  }
}
