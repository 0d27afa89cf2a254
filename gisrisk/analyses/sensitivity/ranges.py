"""The inputs that can move a result, and the range of each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from gisrisk.analyses.exposure.stages import has_people
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.frequency.stages import failure_rates, ignition_kinds
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.stages import Context
from gisrisk.inputs.overrides import Override
from gisrisk.physics.constants import CONSTANTS, TABLE_DIAMETERS

Basis = Literal["data", "part_data", "assumed", "models"]
OCCUPANCY = (0.7, 1.5)
_MODELS = {
    "thermal_probit": ("eisenberg", "tsao_perry"),
    "outflow": ("friction", "bell"),
    "fireball": ("none", "sphere"),
}
_RISING = ("rupture_rate", "equipment_rate", "leak_ignition", "leak_hole", "radiant_fraction")


@dataclass(frozen=True)
class End:
    """One end of a range."""

    shown: str  # a number, a factor like "×0.5", or the name of a model
    changes: dict[str, Any]  # for `Study.replace`, but that overrides come after the study's own. Empty for none

    def applied(self, context: Context, **more: Any) -> Context:
        settings, changes = context.settings(SourceSettings), self.changes
        if not changes:
            return context
        if "defects" in changes:
            spec, scatter = context.setting("defects"), float(changes["defects"]["depth_scatter"].removesuffix(" %"))
            more["defects"] = spec.model_copy(update={"depth_scatter": scatter / 100})
        return context.variant(
            constants=settings.constants | changes.get("constants", {}),
            models=settings.models.model_copy(update=changes.get("models", {})),
            overrides=(*settings.overrides, *(Override(**each) for each in changes.get("overrides", ()))),
            **more,
        )


@dataclass(frozen=True)
class Range:
    input: str
    basis: Basis
    low: End
    high: End

    @property
    def only_rises(self) -> bool:
        """Whether risk can nowhere be lower at its high end."""
        return self.input in _RISING


def ranges(context: Context) -> list[Range]:
    """Those that bear on this study. docs/sensitivity.md says where each comes from."""
    found, method = sources(context), inputs.method(context)
    constants, layers = method.constants, set(found.table["layer"])
    craters = [f"crater_share_dn{size}" for size in TABLE_DIAMETERS]
    as_hydrogen = any(each.ignites_as_hydrogen for each in found.footprints)
    every = [
        ("pipelines" in layers, _scaled("rupture_rate", "part_data", constants, ["pipeline_rupture_scale"], 0.5, 1.6)),
        ("equipment" in layers, _scaled("equipment_rate", "assumed", constants, ["equipment_failure_scale"], 1 / 3, 3)),
        (True, _scaled("prompt_ignition", "data", constants, ["prompt_ignition_scale"], 0.5, 1.3)),
        (not as_hydrogen, _between("leak_ignition", "data", constants, "leak_ignition", 0.02, 0.07)),
        (True, _between("leak_hole", "assumed", constants, "leak_hole_m", 0.025, 0.1)),
        (found.table["buried"].any(), _scaled("crater_share", "assumed", constants, craters, 0.5, 1.5)),
        (True, _between("radiant_fraction", "assumed", constants, "rupture_radiant_fraction", 0.15, 0.3)),
        (True, _between("roughness", "assumed", constants, "pipe_roughness_m", 10e-6, 150e-6)),
        (not method.weather.is_still, _between("lean", "assumed", constants, "crater_speed_share", 0.1, 0.5)),
        (has_people(context), _scaled("occupancy", "assumed", constants, ["occupancy_scale"], *OCCUPANCY)),
    ]
    if ignition_kinds(context):  # with none, no cloud is lit
        every.append((True, Range("rupture_length", "part_data", _torn(context, 0.32), _torn(context, 1.5))))
    if (defects := context.settings(FrequencySettings).defects) is not None:
        scatters = {factor: np.clip(100 * factor * defects.depth_scatter, 1, 30) for factor in (0.5, 1.5)}
        ends = (End(f"×{factor}", {"defects": {"depth_scatter": f"{each:g} %"}}) for factor, each in scatters.items())
        every.append((True, Range("defect_depth", "assumed", *ends)))
    stated, pairs = failure_rates(context).stated, dict(_MODELS)
    if (stated["stress"].notna() & (stated["rupture_origin"] == "default")).any():
        pairs["rupture_share"] = ("constant", "stress")
    return [*(each for applies, each in every if applies), *_other_models(method.models.model_dump(), pairs)]


def _scaled(name: str, basis: Basis, now: Mapping[str, float], keys: list[str], *factors: float) -> Range:
    ends = [
        End(f"×{factor:.2g}", {"constants": {key: min(factor * now[key], CONSTANTS[key].most) for key in keys}})
        for factor in factors
    ]
    return Range(name, basis, *ends)


def _between(name: str, basis: Basis, now: Mapping[str, float], key: str, low: float, high: float) -> Range:
    """A value that the study sets outside the range widens it."""
    values = min(low, now[key]), max(high, now[key])
    return Range(
        name, basis, *(End(f"{each:g}", {"constants": {key: each}} if each != now[key] else {}) for each in values)
    )


def _torn(context: Context, factor: float) -> End:
    found = sources(context)
    lengths = np.array([each.rupture_length for each in found.footprints])[found.pipe]
    changes = [
        {"sources": found.ids[lengths == length].tolist(), "values": {"rupture_length": f"{factor * length:.6g} m"}}
        for length in np.unique(lengths)
    ]
    return End(f"×{factor:g}", {"overrides": changes})


def _other_models(chosen: dict[str, str], pairs: Mapping[str, tuple[str, str]]) -> Iterator[Range]:
    for key, names in pairs.items():
        changes = ({"models": {key: name, "leak_flame": chosen["leak_flame"]}} for name in names)
        yield Range(
            key,
            "models",
            *(End(name, {} if name == chosen[key] else each) for name, each in zip(names, changes, strict=True)),
        )
