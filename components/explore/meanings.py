"""What a slider's value means, in words."""

from collections.abc import Callable

from brote.formats import duration, number, percent


def _lasting(sentence: str, never: str) -> Callable[[float], str]:
    return lambda rate: sentence.format(time=duration(1 / rate)) if rate > 1e-9 else never


def _compared(less: str, more: str, same: str) -> Callable[[float], str]:
    return lambda value: same if value == 1 else (less if value < 1 else more).format(percent(abs(1 - value)))


_MEANINGS: dict[str, Callable[[float], str]] = {
    "beta": lambda rate: f"One case infects {number(rate)} people a day in normal times",
    "gamma": _lasting("Infectious for {time}", "Nobody recovers"),
    "sigma": _lasting("{time} from infection to infectious", "Nobody becomes infectious"),
    "mu": _lasting("People live for {time} on average", "No deaths from other causes"),
    "noise": lambda noise: (
        f"β swings by about ±{number(noise)} from day to day"
        if noise
        else "None. Adding some chooses the engine that has it"
    ),
    "births": lambda rate: f"{number(rate * 365_250)} births a year for every 1,000 people",
    "fatality": lambda share: f"{percent(share)} of infections end in death",
    "waning": _lasting("Immunity lasts {time}", "Immunity lasts for life"),
    "reporting": lambda share: f"{percent(share)} of infections are reported",
    "seasonality": lambda share: f"Transmission swings by ±{percent(share)} over the year",
    "peak_day": lambda _: "Day 1 is 1 January, and day 182 is 1 July",
    "concentration": lambda _: "The higher, the closer each day stays to the model",
    "share": lambda share: f"{percent(share)} of infections need a bed",
    "efficacy": lambda share: f"{percent(share)} of doses give immunity",
    "level": _compared("{} less contact than normal", "{} more contact than normal", "Normal contact"),
    "multiplier": _compared("{} less time there than normal", "{} more time there than normal", "As normal"),
}


def meaning(field: str, value: object) -> str:
    """For a field such as parameters.beta or quarantine.3.level. Empty where the name says it all."""
    describe = _MEANINGS.get(field.rsplit(".", 1)[-1])
    return describe(value) if describe and isinstance(value, int | float) else ""
