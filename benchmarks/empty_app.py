"""The yardstick for the page's speed: a slider, and a Dash callback that only echoes it."""

import sys

import dash
import dash_mantine_components as dmc
import waitress

app = dash.Dash(__name__, update_title=None)
slider = dmc.Slider(id="slider", value=0, updatemode="drag", thumbLabel="Transmission rate β")
app.layout = dmc.MantineProvider([slider, dash.html.Div(id="echo")])
app.callback(dash.Output("echo", "children"), dash.Input("slider", "value"))(str)

if __name__ == "__main__":
    listener = waitress.create_server(app.server, host="127.0.0.1", port=0, threads=8)
    print(f"http://127.0.0.1:{listener.effective_port}", file=sys.stderr, flush=True)
    listener.run()
