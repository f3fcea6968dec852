// Dragging quarantine steps on the strip. Plotly's editable shapes report only when a drag ends,
// so this follows the pointer itself, and the curves move with it.
(() => {
  const DAY_MS = 86400000;
  const REACH_PX = 14;
  const STILL_PX = 4;
  const SETTLED_MS = 500;
  let drag = null;

  function stepUnder(event) {
    const plot = event.target.closest?.("#explore-strip .js-plotly-plot");
    const handles = plot?.data?.find((trace) => trace.meta?.steps);
    if (!handles) return null;
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.getBoundingClientRect();
    const distances = handles.x.map((date, index) =>
      Math.hypot(
        box.left + xaxis._offset + xaxis.d2p(date) - event.clientX,
        box.top + yaxis._offset + yaxis.d2p(handles.y[index]) - event.clientY,
      ),
    );
    const nearest = Math.min(...distances);
    return nearest <= REACH_PX ? { handles, index: distances.indexOf(nearest), xaxis, yaxis } : null;
  }

  function begin(event) {
    const found = stepUnder(event);
    if (!found) return;
    const { handles, index, xaxis, yaxis } = found;
    const times = handles.x.map(Date.parse); // dates alone parse as UTC, which is how Plotly reads them
    const [first, last] = xaxis.range.map(xaxis.r2c);
    drag = {
      field: `quarantine.${handles.meta.steps[index]}.drag`,
      top: handles.meta.top,
      from: { x: event.clientX, y: event.clientY, time: times[index], level: handles.y[index] },
      perPixel: { time: xaxis.p2c(1) - xaxis.p2c(0), level: yaxis.p2c(1) - yaxis.p2c(0) },
      // A step stays between its neighbours, so that it keeps its place in the list.
      earliest: index > 0 ? times[index - 1] + DAY_MS : Math.ceil(first / DAY_MS) * DAY_MS,
      latest: (times[index + 1] ?? Math.floor(last / DAY_MS) * DAY_MS) - DAY_MS,
    };
    event.preventDefault();
    event.stopPropagation();
  }

  function follow(event, done) {
    const { from, perPixel } = drag;
    const [dx, dy] = [event.clientX - from.x, event.clientY - from.y];
    const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
    let { time, level } = from;
    if (Math.abs(dx) > STILL_PX) {
      time = clamp(time + Math.round((dx * perPixel.time) / DAY_MS) * DAY_MS, drag.earliest, drag.latest);
    }
    if (Math.abs(dy) > STILL_PX) level = Number(clamp(level + dy * perPixel.level, 0, drag.top).toFixed(2));
    const date = new Date(time).toISOString().slice(0, 10);
    window.dash_clientside.brote.edit("explore", drag.field, { date, level, top: drag.top, done });
  }

  function move(event) {
    if (drag) {
      drag.last = event;
      follow(event, false);
    } else {
      event.target.closest?.("#explore-strip")?.classList.toggle("over-step", Boolean(stepUnder(event)));
    }
  }

  function end(event) {
    if (drag) follow(drag.last ?? event, true);
    drag = null;
  }

  // The strip is a figure of its own, as redrawing it would slow every slider. It follows the chart's zoom.
  function linkZoom() {
    const [chart, strip] = ["chart", "strip"].map((name) => document.querySelector(`#explore-${name} .js-plotly-plot`));
    if (!chart?.on || !strip?.on || strip.linked) return;
    strip.linked = true;
    const align = () => {
      const range = chart.layout.xaxis.range;
      if (range && String(range) !== String(strip.layout.xaxis.range)) {
        window.Plotly.relayout(strip, { "xaxis.range": [...range] });
      }
    };
    chart.on("plotly_afterplot", align);
    strip.on("plotly_afterplot", align);
  }

  // The server spaces the labels for a laptop. On a narrower chart, one that runs into another is hidden.
  function thinLabels() {
    const kept = [];
    for (const label of document.querySelectorAll("#explore-strip .textpoint")) {
      const box = label.getBoundingClientRect();
      const collides = kept.some((other) => Math.abs(other.top - box.top) < 4 && other.left < box.right && box.left < other.right);
      label.style.visibility = collides ? "hidden" : "";
      if (!collides) kept.push(box);
    }
  }

  let thinning;
  const thinSoon = () => (clearTimeout(thinning), (thinning = setTimeout(thinLabels, SETTLED_MS)));
  document.addEventListener("brote:answered", thinSoon);
  window.addEventListener("resize", thinSoon);
  document.addEventListener("pointerdown", linkZoom, true);
  document.addEventListener("pointerdown", begin, true);
  document.addEventListener("pointermove", move, true);
  document.addEventListener("pointerup", end, true);
  document.addEventListener("pointercancel", end, true);
  // On a touch screen, keeps the page from scrolling and Plotly from zooming.
  const keepTouch = (event) => drag && (event.preventDefault(), event.stopPropagation());
  document.addEventListener("touchstart", keepTouch, { capture: true, passive: false });
})();
