"""What programs may rely on. A release may add lines to public_api.txt, and never change or remove one."""

import inspect
from pathlib import Path

import typer.main

import gisrisk
from gisrisk.cli.app import app


def parameters(name, function):
    yield name
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(given):
        place = {parameter.KEYWORD_ONLY: "keyword", parameter.VAR_KEYWORD: "keywords"}.get(parameter.kind, position)
        needed = parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
        yield f"{name} {place} {parameter.name}{'' if needed else '?'}"


def python_api():
    for module in (gisrisk, gisrisk.physics, gisrisk.reliability):
        for short in module.__all__:
            name, thing = f"{module.__name__}.{short}", getattr(module, short)
            is_made_by_users = thing is not gisrisk.Results and not short.endswith("Error")
            yield from parameters(name, thing) if callable(thing) and is_made_by_users else [name]
            for member in vars(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    value = getattr(thing, member)
                    yield from (
                        parameters(f"{name}.{member}", value)
                        if inspect.isroutine(value) and hasattr(value, "__code__")
                        else [f"{name}.{member}"]
                    )


def command_line():
    for name, command in typer.main.get_command(app).commands.items():
        for position, parameter in enumerate(command.params):
            for flag in parameter.opts:
                yield f"gisrisk {name} {flag if flag.startswith('-') else position}{'' if parameter.required else '?'}"


def test_the_public_names_arguments_and_flags_are_those_promised():
    promised = set(Path(__file__).with_name("public_api.txt").read_text("utf-8").splitlines())
    offered = {*python_api(), *command_line()}
    assert promised - offered == set(), "this breaks programs written against a release"
    assert offered - promised == set(), "this would be public for good: add it to the file, or hide it"
