// Passes the Groups page's cell edits and clicks to its gate.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const edit = (field, value) => dash.brote.edit("groups", field, value);

  dash.brote.local["groups.undo"] = () => edit("undo", dash.brote.stored("groups-before"));

  dash.groups = {
    edited(changes) {
      const grid = dash.callback_context.triggered_id?.field;
      for (const { colId, data, value } of changes ?? []) edit(`${grid}.${colId}.${data.id}`, value ?? "");
      return dash.no_update;
    },

    clicked(click) {
      const plot = document.querySelector("#groups-nine .js-plotly-plot");
      if (click) edit("choice", plot.data[click.points[0].curveNumber].meta);
      return dash.no_update;
    },
  };
})();
