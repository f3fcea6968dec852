"""A browser's tab without the browser: it keeps the stores, and can send each request to any replica."""

import base64
import json

import numpy as np
import requests

import brote
from tests.deployment.services import until
from tests.scenarios import document

SIR = document("sir", days=200, population=1_000_000, parameters={"beta": 0.4}, initial={"I": 1})
STORES = {
    "explore": ("scenario", "opened", "library"),
    "data": ("data-choice", "data-recent", "scenario"),
    "fit": ("scenario", "fit-desk", "fit-work-job"),
    "compare": ("library", "scenario", "compare-sweep-result"),
    "trends": ("trends-choices", "scenario", "trends-work-job"),
}


class Tab:
    def __init__(self, scenario=None):
        self.session, self.memory, self.shown = requests.Session(), {}, {}
        self.stored = {"scenario": scenario}

    def edit(self, web, form, *edits):
        """Returns all that came back, as text. Without `web`, it asks the application in this process."""
        request = {
            "edits": edits,
            "memory": self.memory.get(form),
            "stored": [*map(self.stored.get, STORES[form])],
        }
        if web:
            response = self.session.post(f"{web.address}/_brote/{form}", json=request, timeout=120)
        else:
            from tests.dashboard.application import application

            response = application().server.test_client().post(f"/_brote/{form}", json=request)
        assert response.status_code == 200
        reply = json.loads(response.text)
        self.memory[form] = reply.get("memory", self.memory.get(form))
        for name, properties in reply.get("updates", ()):
            self.shown[str(name)] = properties
            if "data" in properties:
                self.stored[str(name)] = properties["data"]
        return json.dumps(reply, ensure_ascii=False)

    def upload(self, web, content, name="cases.csv"):
        address = f"{web.address}/_brote/data/upload"
        response = self.session.post(address, content, headers={"X-File-Name": name}, timeout=120)
        return json.loads(response.text.splitlines()[-1])

    def follow(self, web, panel):
        """What the panel's clock asks: whether the job is still running, and what is shown."""
        outputs = [
            {"id": f"{panel}-{name}", "property": wanted}
            for name, wanted in (
                ("result", "data"),
                ("clock", "disabled"),
                ("running", "hidden"),
                ("bar", "value"),
                ("text", "children"),
                ("outcome", "children"),
            )
        ]
        request = {
            "output": ".." + "...".join("{id}.{property}".format(**each) for each in outputs) + "..",
            "outputs": outputs,
            "inputs": [
                {"id": f"{panel}-job", "property": "data", "value": self.stored[f"{panel}-job"]},
                {"id": f"{panel}-clock", "property": "n_intervals", "value": 1},
            ],
            "changedPropIds": [f"{panel}-clock.n_intervals"],
        }
        response = self.session.post(f"{web.address}/_dash-update-component", json=request, timeout=120)
        shown = response.json()["response"]
        if result := shown.get(f"{panel}-result"):
            self.stored[f"{panel}-result"] = result["data"]
        return not shown[f"{panel}-clock"]["disabled"], json.dumps(shown, ensure_ascii=False)

    def finish(self, web, panel):
        until(lambda: not self.follow(web, panel)[0], 120)
        return self.follow(web, panel)[1]

    def peak(self, web, beta):
        """Moves the slider, and reads the most people infectious at once off the chart."""
        self.edit(web, "explore", ("view", "active"), ("parameters.beta", beta))
        curve = next(
            each for each in self.shown.pop("explore-chart")["figure"]["data"] if "bdata" in each["y"]
        )
        return np.frombuffer(base64.b64decode(curve["y"]["bdata"]), "<f4").max()

    def reopen(self, web, form):
        self.memory.pop(form, None)
        return self.edit(web, form)

    def start_fit(self, web, method="best"):
        return self.edit(web, "fit", ("free", ["beta"]), ("method", method), ("start", 1))


def peak_in_theory(beta):
    r0 = beta / SIR["parameters"]["gamma"]
    return SIR["population"] * (1 - (1 + np.log(r0)) / r0)


def outbreak(days=40):
    """A table of cases simulated with β = 0.4, and a scenario that has another β."""
    scenario = SIR | {"initial": {"I": 100}, "days": days}
    result = brote.simulate(scenario)
    rows = (
        f"{date},{count:.0f}\n"
        for date, count in zip(result.dates, result.series("new_cases")[0], strict=True)
    )
    return ("date,new cases\n" + "".join(rows)).encode(), scenario | {
        "parameters": {"beta": 0.3, "gamma": 0.2}
    }
