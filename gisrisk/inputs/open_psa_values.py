"""The arithmetic of Open-PSA files. Times are in hours and rates per hour."""

import math
from collections.abc import Callable
from xml.etree.ElementTree import Element

from gisrisk.errors import InputError, suggest


def _exponential(rate: float, time: float) -> float:
    if rate < 0 or time < 0:
        raise ValueError("a rate or time is negative")
    return -math.expm1(-rate * time)


def _repairable(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    if not 0 <= on_demand <= 1 or rate < 0 or repair_rate < 0:
        raise ValueError("a probability or rate is out of range")
    total = rate + repair_rate
    settled = _exponential(total, time)
    return on_demand * (1 - settled) + (rate / total * settled if total else 0.0)


def _tested(rate: float, interval: float, first_test: float, time: float) -> float:
    """Tests and repairs take no time. At the very moment of a test the item has not been tested yet."""
    if interval <= 0:
        raise ValueError("the interval is not positive")
    return _exponential(rate, time if time <= first_test else (time - first_test) % interval or interval)


def _weibull(scale: float, shape: float, start: float, time: float) -> float:
    if scale <= 0 or shape <= 0:
        raise ValueError("the scale or shape is not positive")
    return -math.expm1(-math.pow(max(time - start, 0) / scale, shape))


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """From the mean, an error factor and its level; or from the mean and deviation of the logarithm."""
    return math.exp(first + second**2 / 2) if level is None else first


# By tag: the numbers of arguments that it takes (none listed: one or more), and its value.
_OPERATIONS: dict[str, tuple[tuple[int, ...], Callable[..., float]]] = {
    "neg": ((1,), lambda value: -value),
    "add": ((), lambda *values: math.fsum(values)),
    "sub": ((), lambda first, *rest: first - math.fsum(rest)),
    "mul": ((), lambda *values: math.prod(values)),
    "div": ((), lambda first, *rest: first / math.prod(rest)),
    "pow": ((2,), math.pow),
    "exp": ((1,), math.exp),
    "log": ((1,), math.log),
    "sqrt": ((1,), math.sqrt),
    "min": ((), lambda *values: min(values)),
    "max": ((), lambda *values: max(values)),
    "exponential": ((2,), _exponential),
    "GLM": ((4,), _repairable),
    "Weibull": ((4,), _weibull),
    "periodic-test": ((4,), _tested),
    "uniform-deviate": ((2,), lambda low, high: (low + high) / 2),
    "normal-deviate": ((2,), lambda mean, deviation: mean),
    "lognormal-deviate": ((2, 3), _lognormal_mean),
    "gamma-deviate": ((2,), lambda shape, scale: shape * scale),
    "beta-deviate": ((2,), lambda alpha, beta: alpha / (alpha + beta)),
}


def unsupported(element: Element, choices: list[str]) -> InputError:
    return InputError(f"<{element.tag}> is not supported here. {suggest(element.tag, choices)}")


def attribute(element: Element, key: str) -> str:
    if not (text := element.get(key, "").strip()):
        raise InputError(f'<{element.tag}> has no {key}. Add {key}="...".')
    return text


def content(element: Element) -> list[Element]:
    """The children that bear on the result."""
    return [child for child in element if child.tag not in ("label", "attributes")]


def only_child(element: Element, what: str) -> Element:
    if len(children := content(element)) != 1:
        raise InputError(f"<{element.tag}> must hold one {what}, and it holds {len(children)}. Give it exactly one.")
    return children[0]


def label(element: Element) -> str:
    return " ".join(element.findtext("label", "").split())


def truth(element: Element) -> bool:
    if element.tag != "constant" or element.get("value") not in ("true", "false"):
        raise InputError('A house event is set by <constant value="true"/> or <constant value="false"/>.')
    return element.get("value") == "true"


def value(element: Element, parameter: Callable[[str], float], mission_hours: float) -> float:
    """The value of an expression. A random deviate counts as its mean."""
    if element.get("unit") in ("years", "years-1", "fit"):
        raise InputError(f"The unit {element.get('unit')!r} is not supported. Convert the value to hours.")
    if element.tag == "define-parameter":
        return value(only_child(element, "value"), parameter, mission_hours)
    if element.tag == "parameter":
        return parameter(attribute(element, "name"))
    if element.tag == "system-mission-time":
        return mission_hours
    if element.tag in ("float", "int"):
        return _number(attribute(element, "value"))
    if element.tag not in _OPERATIONS:
        raise unsupported(element, ["float", "int", "parameter", "system-mission-time", *_OPERATIONS])
    counts, operation = _OPERATIONS[element.tag]
    arguments = [value(child, parameter, mission_hours) for child in element]
    if not arguments or (counts and len(arguments) not in counts):
        wanted = " or ".join(map(str, counts)) or "1 or more"
        raise InputError(f"<{element.tag}> with {len(arguments)} arguments is not supported. Give it {wanted}.")
    try:
        return operation(*arguments)
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"<{element.tag}> of {arguments} has no value: {error}. Check its arguments.") from None


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f'{text!r} is not a number. Write it like value="1.5e-3".')
    return number
