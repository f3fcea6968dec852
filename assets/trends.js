// The Trends page: hands an uploaded reference series to the gate.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});

  dash.broteTrends = {
    uploaded(contents, name) {
      if (!contents) return dash.no_update;
      dash.brote.edit("trends", "upload", [name, contents]);
      return null; // so that the same file can be chosen again
    },
  };
})();
