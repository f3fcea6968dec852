// Passes the Groups page's files, cell edits and clicks to its gate.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const MOST_BYTES = 100e6; // as in brote/cases/limits.py
  const edit = (field, value) => dash.brote.edit("groups", field, value);

  dash.brote.local["groups.undo"] = () => edit("undo", dash.brote.stored("groups-before"));

  dash.groups = {
    uploaded(address, name) {
      if (!address) return dash.no_update;
      const content = address.includes(",") ? address.slice(address.indexOf(",") + 1) : "";
      const size = Math.ceil((content.length * 3) / 4);
      edit(dash.callback_context.triggered_id.field, { name, size, content: size > MOST_BYTES ? "" : content });
      return null; // so that the same file can be chosen again
    },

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
