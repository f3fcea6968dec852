// What several pages pass to their gates, and take from them.
(() => {
  const dash = window.dash_clientside;

  dash.relay = {
    // A job's result. Its store is named after its page's form, as every slot is.
    finished(result) {
      if (result) dash.brote.edit(dash.callback_context.triggered_id.split("-")[0], "finished", result);
      return dash.no_update;
    },
  };

  // Pages whose answers can be slow say that they are at work.
  const SLOW = { data: ".data-content", trends: "#trends-page" };
  for (const [event, busy] of [["brote:sending", true], ["brote:answered", false]]) {
    document.addEventListener(event, ({ detail: { form } }) => {
      if (form in SLOW) document.querySelector(SLOW[form])?.setAttribute("aria-busy", busy);
    });
  }
})();
