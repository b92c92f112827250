import type { SiteChart } from "../site-data.ts";
import { chartStyle } from "./chart-style.ts";
import { button, type Child, html } from "./dom.ts";
import { type Mark, mapMarks } from "./map-marks.ts";
import { fitted, metresTo, type View } from "./map-view.ts";

/** How many pixels beside a mark still point at it. */
const REACH = 6;
/** Up to this many places, a map opens on all of them. */
const FEW_PLACES = 100;
const SCALE_BAR_PIXELS = 120;

/** A map that can be dragged and zoomed. It is a canvas, since a large network has too many marks for SVG. */
export function mapPlot(chart: SiteChart, map: NonNullable<SiteChart["map"]>, left: AbortSignal): Child {
  const { marks, legend } = mapMarks(chart, map);
  const places = marks.flatMap(({ place, tooltip }) => (tooltip ? [place] : []));
  const canvas = html("canvas", { role: "img", "aria-label": chart.title });
  const tip = html("div", { class: "tip", role: "tooltip" });
  const scaleBar = html("div", { class: "scale" });
  let view: View = { x: 0, y: 0, scale: 1 };
  let frame = 0;

  const show = (next: View): void => {
    view = next;
    tip.replaceChildren();
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      draw(canvas, marks, view);
      const most = SCALE_BAR_PIXELS / view.scale;
      const metres =
        [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((one) => one <= most) ?? 0;
      scaleBar.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
      scaleBar.style.width = `${metres * view.scale}px`;
    });
  };
  const fit = (core: boolean): void => show(fitted(places, canvas.clientWidth, canvas.clientHeight, core));
  const pointedAt = ({ offsetX, offsetY }: MouseEvent): [number, number] => [
    view.x + (offsetX - canvas.clientWidth / 2) / view.scale,
    view.y + (offsetY - canvas.clientHeight / 2) / view.scale,
  ];
  const zoom = (wanted: number, [x, y] = [view.x, view.y]): void => {
    const scale = Math.min(10, Math.max(1e-5, view.scale * wanted));
    const factor = scale / view.scale;
    show({ x: x + (view.x - x) / factor, y: y + (view.y - y) / factor, scale });
  };
  const hover = (event: PointerEvent): void => {
    const mark = nearest(marks, pointedAt(event), view.scale);
    tip.replaceChildren(mark?.tooltip?.() ?? "");
    tip.style.left = `${Math.max(0, Math.min(event.offsetX + 14, canvas.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${event.offsetY + (event.offsetY > canvas.clientHeight / 2 ? -tip.offsetHeight - 14 : 14)}px`;
  };

  canvas.addEventListener("pointerdown", hover);
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return hover(event);
    show({ ...view, x: view.x - event.movementX / view.scale, y: view.y - event.movementY / view.scale });
  });
  canvas.addEventListener("mouseleave", () => tip.replaceChildren());
  canvas.addEventListener("dblclick", (event) => zoom(2, pointedAt(event)));
  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(2 ** (-Math.max(-40, Math.min(40, event.deltaY)) / 80), pointedAt(event));
  });
  const observer = new ResizeObserver(() => fit(places.length > FEW_PLACES));
  observer.observe(canvas);
  left.addEventListener("abort", () => observer.disconnect());

  const buttons = [
    button("+", () => zoom(2), { "aria-label": "Zoom in" }),
    button("−", () => zoom(0.5), { "aria-label": "Zoom out" }),
    button("↺", () => fit(false), { "aria-label": "Show all" }),
  ];
  return [legend, html("div", { class: "plot" }, canvas, html("div", { class: "zoom" }, buttons), scaleBar, tip)];
}

function draw(canvas: HTMLCanvasElement, marks: readonly Mark[], { x, y, scale }: View): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const { surface } = chartStyle();
  const [left, top] = [width / 2 - x * scale, height / 2 - y * scale];
  pen.scale(devicePixelRatio, devicePixelRatio);
  for (const { place, colour, size } of marks) {
    const [x1, y1, x2, y2] = place;
    const isPoint = x1 === x2 && y1 === y2;
    pen.strokeStyle = isPoint ? surface : colour;
    pen.lineWidth = isPoint ? 0.75 : size;
    // Round ends are slow to draw, and only a wide line shows them.
    pen.lineCap = size > 2.5 ? "round" : "butt";
    pen.beginPath();
    if (isPoint) {
      pen.arc(left + x1 * scale, top + y1 * scale, size / 2, 0, 2 * Math.PI);
      pen.fillStyle = colour;
      pen.fill();
    } else {
      pen.moveTo(left + x1 * scale, top + y1 * scale);
      pen.lineTo(left + x2 * scale, top + y2 * scale);
    }
    pen.stroke();
  }
}

/** The top mark under the pointer, or else the closest one within reach. */
function nearest(marks: readonly Mark[], [x, y]: readonly [number, number], scale: number): Mark | undefined {
  let [found, least]: [Mark | undefined, number] = [undefined, REACH];
  for (const mark of marks) {
    const pixels = Math.max(0, metresTo(mark.place, x, y) * scale - mark.size / 2);
    if (mark.tooltip && pixels <= least) [found, least] = [mark, pixels];
  }
  return found;
}
