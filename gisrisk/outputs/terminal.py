"""What the commands print. Users' text is never read as markup."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gisrisk.errors import listing
from gisrisk.notices import Notice, grouped
from gisrisk.outputs.heat_notes import heat_notes
from gisrisk.outputs.supply_sentences import summary_sentences
from gisrisk.outputs.text import words
from gisrisk.outputs.wording import Wording

_WORDS = words("en")
_MOST_PIPES, _MOST_RUPTURES, _MOST_NOTICES = 3, 5, 8


def figure(value: object) -> str:
    """A value as a person would write it in a table.

    >>> [figure(value) for value in (2304.1, 27.04, 4.071, 0.00012, 3.2e-7, 12, None, True)]
    ['2,304', '27.0', '4.07', '0.00012', '3.2e-07', '12', '', 'yes']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) or (isinstance(value, float) and (abs(value) >= 99.95 or value == 0)):
        return f"{value:,.0f}"
    if isinstance(value, float):
        return f"{value:.1f}" if abs(value) >= 9.995 else f"{value:.3g}"
    return "" if value is None else str(value)


def plain(text: str, style: str = "") -> Text:
    """Text without the control characters that a terminal would obey."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), style=style)


def say(console: Console, text: str, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: int = 1) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    for position, header in enumerate(headers):
        grid.add_column(plain(header), justify="left" if position < text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(plain(figure(cell)) for cell in row))
    return grid


def print_summary(console: Console, summary: Mapping[str, Any], files: Sequence[Path]) -> None:
    counts = summary["counts"]
    say(console, summary["name"], "bold")
    if summary["description"]:
        say(console, summary["description"], "italic")
    sizes = counts["sources"], counts["length_m"] / 1e3, counts["ruptures"]
    say(console, _WORDS["map"]["extent"].format(*map(figure, sizes)) + "\n")
    say(console, "Zone radii, m", "bold")
    console.print(_zone_table(summary))
    for note in heat_notes(summary, Wording("en")):
        say(console, note, "dim")
    if counts["buildings"] is None:
        say(console, "\n" + _WORDS["map"]["no_buildings"])
    else:
        exposed = _WORDS["map"]["exposed"].format(figure(counts["buildings"]), figure(counts["buildings_read"]))
        say(console, f"\n{exposed} Each counts at its worst level of each hazard.", "bold")
    worst = summary["worst_ruptures"][0]
    if worst["buildings"] or worst["fatalities"]:
        keys = ["source_id", "chainage_m", "fatalities", "buildings", "heavily_damaged"]
        keys = [key for key in keys if worst.get(key) is not None]
        rows = [[row[key] for key in keys] for row in summary["worst_ruptures"][:_MOST_RUPTURES]]
        say(console, "\nWorst ruptures", "bold")
        console.print(table([_WORDS["column"][key] for key in keys], rows))
    if summary.get("risk"):
        _print_risk(console, summary["risk"], summary["models"])
    if summary.get("domino") and summary["domino"]["by_spread"]:
        _print_domino(console, summary["domino"])
    if summary.get("landuse"):
        _print_planning(console, summary["landuse"])
    if sentences := summary_sentences(summary, Wording("en", plain=True)):
        say(console, "\nSupply and repairs", "bold")
        say(console, "\n".join(f"  {sentence}" for sentence in sentences))
    print_notices(console, [Notice(**row) for row in summary["notices"]], most=_MOST_NOTICES)
    say(console, "\nFiles", "bold")
    for file in files:
        say(console, f"  {file}")


def _print_risk(console: Console, risk: Mapping[str, Any], models: Mapping[str, str]) -> None:
    say(console, f"\nRisk (probit: {models['thermal_probit']})", "bold")
    say(console, f"  Highest individual risk: {risk['highest_per_year']:.1e} a year.")
    if counts := [
        f"{row['buildings']:,} from {row['level_per_year']:.0e}" for row in risk["levels"] if row["buildings"]
    ]:
        say(console, f"  Buildings: {', '.join(counts)}.")
    if societal := risk["societal"]:
        loss = f" Expected loss: {figure(societal['loss_per_year'])} a year." if societal["loss_per_year"] else ""
        say(console, f"  Expected deaths: {societal['deaths_per_year']:.1e} a year.{loss}")
        if worst := societal["worst_km"]:
            parts = listing(
                f"{row['source_id']} {row['from_m']:,.0f}-{row['to_m']:,.0f} m" for row in worst["stretches"]
            )
            say(console, f"  Worst kilometre: {parts}, with {worst['deaths_per_year']:.1e} deaths a year.")


def _print_domino(console: Console, domino: Mapping[str, Any]) -> None:
    say(console, f"\nDomino effects ({domino['runs']:,} runs or more for each source)", "bold")
    lost = (
        f"{row['id']} ({figure(row['items_lost'])} ± {row['items_lost_error']:.1g})" for row in domino["by_spread"][:3]
    )
    say(console, f"  Most items lost by a rupture: {', '.join(lost)}.")
    hit = (f"{row['id']} ({row['domino_per_year']:.1e} a year)" for row in domino["by_exposure"][:3])
    say(console, f"  Most exposed: {', '.join(hit)}.")
    for row in domino["chains"][:3]:
        say(console, f"  {row['chain_probability']:.1%}: {row['chain']}")
    if "added_deaths_per_year" in domino:
        say(console, f"  Escalation adds {domino['added_deaths_per_year']:.1e} expected deaths a year.")


def _print_planning(console: Console, landuse: Mapping[str, Any]) -> None:
    say(console, f"\nPlanning ({landuse['title']})", "bold")
    if landuse["buildings_assessed"]:
        say(console, "  " + _WORDS["planning"]["breaches"].format(*map(figure, landuse["breaches"].values())))
    if parcels := landuse.get("parcels"):
        free, whole = (figure(parcels[key] / 1e4) for key in ("free_m2", "area_m2"))
        say(console, f"  Parcels: {free} of {whole} ha are free for {parcels['use']}.")
    if line := landuse["fn_criterion"]:
        met = "within the limit of" if line["met"] else "ABOVE the limit of"
        say(console, "  Highest F·N^{exponent:g} of a kilometre: {highest:.2e}, {0} {constant:g}.".format(met, **line))
    if "class_lengths_m" in landuse:
        say(console, f"  {class_line(landuse)}")
    say(console, f"  {landuse['disclaimer']}")


def class_line(lengths: Mapping[str, Any]) -> str:
    classes = ", ".join(f"class {grade} for {length:,.0f} m" for grade, length in lengths["class_lengths_m"].items())
    return f"Pipelines are in {classes}, and in high-consequence areas for {lengths['high_consequence_m']:,.0f} m."


def print_check(console: Console, origins: Sequence[Mapping[str, Any]], notices: Sequence[Notice]) -> None:
    rows = [[origin.get(key) for key in ("role", "path", "crs", "features")] for origin in origins[1:]]
    if rows:
        console.print(table(["Layer", "File", "Coordinate system", "Features"], rows, text_columns=3))
    print_notices(console, notices)


def print_notices(console: Console, notices: Sequence[Notice], *, most: int | None = None) -> None:
    groups = grouped(notices)
    if groups:
        say(console, "\nNotices", "bold")
    for group in groups[:most]:
        features = f" ({listing(group.feature_ids, most=3)})" if group.feature_ids else ""
        style = "yellow" if group.severity == "warning" else "dim"
        say(console, f"  {group.severity}: {group.layer}{features}: {group.message}", style)
    if rest := groups[len(groups[:most]) :]:
        warnings = sum(group.severity == "warning" for group in rest)
        say(console, f"  {len(rest):,} more, of which {warnings:,} are warnings, are in summary.json.")


def print_calculation(console: Console, result: Mapping[str, Any]) -> None:
    names = _WORDS["column"]
    rows = [(names[key], value) for key, value in result.items() if key in names]
    console.print(table(["Full-bore rupture", ""], rows))
    flow = [[row[key] for row in result["outflow"]] for key in ("time_s", "rate_kg_s")]
    console.print("", table(["Time, s", *map(str, flow[0])], [["Outflow of one end, kg/s", *flow[1]]]))
    zones = [(*_zone_cells(zone), zone["radius_m"], zone["model"]) for zone in result["zones"]]
    console.print("", table(["Zone", "Threshold", "Radius, m", "Model"], zones))
    if spots := result["at"]:
        effects = [(names[key], *(spot[key] for spot in spots)) for key in spots[0]]
        console.print("", table(["At", *[""] * len(spots)], effects))
    say(console, f"\nModels: {', '.join(f'{key} = {name}' for key, name in result['models'].items())}")
    for notice in result["notices"]:
        say(console, f"notice: {notice}", "yellow")


def _zone_cells(zone: Mapping[str, Any]) -> list[str]:
    threshold = f"{zone['threshold']:.3g} {zone['unit']}" if zone["threshold"] else ""
    return [" ".join(dict.fromkeys([zone["hazard"], zone["level"]])), threshold]


def _zone_table(summary: Mapping[str, Any]) -> Table:
    levels, pipes = summary["levels"], summary["pipes"]
    heading = "{diameter_mm:.0f} mm\n{pressure_mpa:.3g} MPa\n{cloud_mass_kg:.0f} kg"
    radii = {heading.format(**pipe): pipe["radii_m"] for pipe in pipes}
    if len(radii) > _MOST_PIPES or len({tuple(pipe["radii_m"]) for pipe in pipes}) > len(radii):
        radii = {end.title(): [level[f"{end}_radius_m"] for level in levels] for end in ("least", "most")}
    if summary["counts"]["buildings"] is not None:
        radii["Buildings"] = [level["buildings"] for level in levels]
    if levels[0]["people_night"] is not None:
        most = [
            None if level["people_day"] is None else round(max(level["people_day"], level["people_night"]))
            for level in levels
        ]
        radii["People\ninside"] = most
    rows = [[*_zone_cells(level), *cells] for level, *cells in zip(levels, *radii.values(), strict=True)]
    return table(["Zone", "Threshold", *radii], rows)
