// The Trends page: hands an uploaded reference series to the gate, and shows that the server is at work.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});

  dash.broteTrends = {
    uploaded(contents, name) {
      if (!contents) return dash.no_update;
      dash.brote.edit("trends", "upload", [name, contents]);
      return null; // so that the same file can be chosen again
    },

    finished(job) {
      if (job) dash.brote.edit("trends", "finished", true);
      return dash.no_update;
    },
  };

  for (const [event, busy] of [["brote:sending", true], ["brote:answered", false]]) {
    document.addEventListener(event, ({ detail }) => {
      if (detail.form === "trends") document.getElementById("trends-page")?.setAttribute("aria-busy", busy);
    });
  }
})();
