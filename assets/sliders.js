// Sliders and their boxes for exact values, which send their edits to the gate.
//
// A Dash callback takes about 15 ms to pass on each position of a slider, so positions are read from the thumb.
(() => {
  const dash = window.dash_clientside;
  const MOVING_KEYS = /^(Arrow|Home$|End$)/;
  let held = null; // the id of the slider that the user last touched
  let echo = null; // its box and value, which wait until the chart is painted

  const thumb = new MutationObserver(([{ target }]) => {
    const value = Number(target.getAttribute("aria-valuenow"));
    echo = [{ ...held, kind: "box" }, { value }];
    dash.brote.edit(held.form, held.field, value);
  });

  // Doing anything else lets the slider go. Otherwise a redrawing, as after Undo, would count as a move.
  function watch(event) {
    thumb.disconnect();
    const slider = event.target.closest?.(".slider .mantine-Slider-root");
    if (!slider || (event.type === "keydown" && !MOVING_KEYS.test(event.key))) return;
    held = JSON.parse(slider.id);
    thumb.observe(slider, { subtree: true, attributeFilter: ["aria-valuenow"] });
  }

  document.addEventListener("pointerdown", watch, true);
  document.addEventListener("keydown", (event) => event.key === "Shift" || watch(event), true);
  document.addEventListener("brote:answered", () => {
    if (echo && dash.brote.element(echo[0])) dash.set_props(...echo);
    echo = null;
  });

  const isRefused = (control) => dash.brote.element({ ...control, kind: "note" })?.classList.contains("note-error");

  dash.sliders = {
    typed(_enters, _exits, exact, position, most) {
      const control = dash.callback_context.triggered_id;
      const value = String(exact ?? "").trim() === "" ? NaN : Number(exact);
      if (!control || (value === position && !isRefused(control))) return dash.no_update;
      dash.brote.edit(control.form, control.field, Number.isNaN(value) ? exact : value);
      if (Number.isNaN(value) || value === position) return dash.no_update;
      if (held?.form === control.form && held.field === control.field) thumb.disconnect();
      if (value > most) dash.set_props({ ...control, kind: "slider" }, { max: value });
      return value;
    },
  };
})();
