"""What ``gisrisk tree`` prints."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from gisrisk.outputs.terminal import figure, say, table
from gisrisk.reliability.trees import TreeModel

_MOST_ROWS = 10


def print_trees(console: Console, model: TreeModel, result: Mapping[str, Any]) -> None:
    say(console, result["name"], "bold")
    if result["description"]:
        say(console, result["description"], "italic")
    if result["given"]:
        say(console, "Given: " + ", ".join(f"{name} = {value:g}" for name, value in result["given"].items()))
    if result["top"] is not None:
        _print_fault_tree(console, model, result)
    if result["sequences"]:
        rows = [
            (sequence.label or name, ", ".join(sequence.effects), f"{result['sequences'][name]:.6g}")
            for name, sequence in model.sequences.items()
        ]
        console.print("", table(["Sequence", "Effects", "Probability"], rows, text_columns=2))
    for notice in result["notices"]:
        say(console, f"notice: {notice}", "yellow")


def _print_fault_tree(console: Console, model: TreeModel, result: Mapping[str, Any]) -> None:
    say(console, f"\nTop event: {model.label(result['top'])}", "bold")
    say(console, f"Probability: {result['probability']:.6g} (mission time {figure(result['mission_time_h'])} h)")
    if result["cut_set_count"] is not None:
        say(console, f"Minimal cut sets: {result['cut_set_count']:,}")
    if cut_sets := result["cut_sets"][:_MOST_ROWS]:
        rows = [(" + ".join(map(model.label, row["events"])) or "(no event)", row["probability"]) for row in cut_sets]
        console.print("", table(["Likeliest cut sets", "Probability"], rows))
    if events := result["importance"][:_MOST_ROWS]:
        cells = [[row[key] for key in ("label", "probability", "birnbaum", "fussell_vesely")] for row in events]
        console.print("", table(["Most important events", "Probability", "Birnbaum", "Fussell-Vesely"], cells))
    if rest := len(result["importance"][_MOST_ROWS:]):
        say(console, f"--json lists the other {rest:,} events.", "dim")
