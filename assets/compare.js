// Events on the Compare page that come from no control.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.compare = {
  clicked(click) {
    const point = click?.points[0];
    if (point?.z !== undefined) window.dash_clientside.brote.edit("compare", "open_cell", [point.x, point.y]);
  },

  refresh() {
    window.dash_clientside.brote.edit("compare", "refresh", null);
  },
};
