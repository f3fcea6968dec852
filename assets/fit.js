// Tells the Fit page's gate that a job has finished, so that it collects the result.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  dash.fit = {
    finished(result) {
      if (result) dash.brote.edit("fit", "finished", true);
      return dash.no_update;
    },
  };
})();
