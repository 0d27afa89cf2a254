"""The method worked through for the pipe that reaches farthest, with its numbers in the formulas."""

from collections.abc import Iterator

import pandas as pd

from gisrisk.analyses.sources.view.krasyliv_print import against_the_print
from gisrisk.analyses.sources.worked import ALLOWED_KPA, WorkedPipe
from gisrisk.outputs.report.blocks import Block, Formula, Heading, Text
from gisrisk.outputs.report.context import Report, Section, joined
from gisrisk.outputs.text.grammar import with_marks
from gisrisk.physics.sector_jet import WIDTH_RATIO


def method_section(report: Report) -> Section | None:
    if not (pipe := report.outcome.figures(WorkedPipe)):
        return None
    steps = _Steps(report, pipe)
    intro = report.say("worked_for", source=pipe.source_id, diameter=1e3 * pipe.diameter_m, pressure=pipe.pressure_mpa)
    parts = steps.cloud(), steps.destruction(), steps.fires(), steps.safe_distance(), against_the_print(report)
    return Section([Text(intro), *(block for part in parts for block in part)])


def _written(value: float, language: str) -> str:
    """With no mark between thousands, which would be misread among the formula's own."""
    return with_marks(f"{value:.0f}" if value >= 1000 else f"{value:.4g}", language)


class _Steps:
    def __init__(self, report: Report, pipe: WorkedPipe) -> None:
        self.report, self.say, self.pipe = report, report.say, pipe
        numbers = {key: value for key, value in vars(pipe).items() if isinstance(value, float)}
        numbers |= {"base_radius_m": pipe.edges[0].radius_m / pipe.edges[0].factor}
        numbers |= {"jet_width_m": WIDTH_RATIO * pipe.jet_length_m}
        numbers |= {"safe_m": pipe.safe_factor * pipe.burst_tnt_kg ** (1 / 3), "allowed_kpa": ALLOWED_KPA}
        self.values = {key: _written(value, report.wording.language) for key, value in numbers.items()}

    def step(self, name: str, model: str) -> list[Block]:
        """Its sentence, which cites the works behind the model, and its formula."""
        lines = self.report.wording.say_in("formula", name, **self.values).split("\n")
        return [
            Text(joined(self.say(f"step_{name}", **self.values), self.report.cited(model)) + ":"),
            Formula(name, lines),
        ]

    def cloud(self) -> Iterator[Block]:
        pipe = self.pipe
        yield Heading(self.say("worked_blast"))
        if pipe.density_kg_m3 is None:
            yield Text(self.say("step_given_mass", **self.values))
        else:
            yield from self.step("mass", "design_release")
        if pipe.exploding_mass_kg > pipe.cloud_mass_kg:
            yield Text(self.say("step_hydrogen_mass", **self.values))
        for name in ("reduced_mass", "overpressure", "impulse"):
            yield from self.step(name, "cloud_blast")

    def destruction(self) -> Iterator[Block | None]:
        pipe, wording = self.pipe, self.report.wording
        yield Heading(self.say("worked_destruction"))
        yield from self.step("tnt", "tnt_zones")
        yield from self.step("large_base_radius" if pipe.is_large_cloud else "base_radius", "tnt_zones")
        capped = (
            self.say("edges_capped", cap=pipe.cap_kpa) if pipe.least_edges[0].overpressure_kpa >= pipe.cap_kpa else ""
        )
        differ = pipe.least_edges != pipe.edges
        rows = [
            {"source_id": source, "level": wording.word("level", edge.level), "zone_factor": edge.factor}
            | {"radius_m": edge.radius_m, "label_kpa": edge.label_kpa, "edge_kpa": edge.overpressure_kpa}
            for source, edges in [(pipe.source_id, pipe.edges), *[(pipe.least_source_id, pipe.least_edges)] * differ]
            for edge in edges
        ]
        yield self.report.listing(self.report.tables.of("zone_edges", rows), capped)
        edge = pipe.least_edges[-1]
        figures = {"source": pipe.least_source_id, "label": edge.label_kpa, "load": edge.overpressure_kpa}
        yield Text(self.say("labels_and_loads", **figures), "callout", self.say("labels_and_loads_lead"))

    def fires(self) -> Iterator[Block]:
        yield Heading(self.say("worked_fires"))
        yield from self.step("lel", "lel_cloud")
        if self.pipe.jet_model == "dstu":
            yield from self.step("jet", "dstu")
        else:
            yield Text(joined(self.say("step_other_jet", **self.values), self.report.cited("point_sources")))

    def safe_distance(self) -> Iterator[Block | None]:
        wording, farthest = self.report.wording, self.pipe.reached[0]
        yield Heading(self.say("worked_safe"))
        yield from self.step("safe", "primary_wave")
        hazard, level = wording.word("hazard", farthest.hazard), wording.word("level", farthest.level)
        yield Text(self.say("safe_for_all", radius=farthest.radius_m, hazard=hazard, level=level))
        rows = pd.DataFrame(self.pipe.reached)
        rows = rows.assign(threshold=rows["threshold"].where(rows["threshold"] > 0))
        yield self.report.listing(self.report.tables.of("farthest_levels", rows))
