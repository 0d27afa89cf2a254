"""What can be wrong between the supply layer, the repairs and the rest of a study."""

import pandas as pd

from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.site import Site


def check_supply(site: Site, sources: Sources, analyses: list[str]) -> None:
    features = site.supply.ids if site.supply else pd.Series([], dtype=object)
    if site.supply is not None:
        site.supply.log.problem(
            "A pipeline or an item has this id too. Change one.", features[features.isin(sources.ids)]
        )
    if (repairs := site.repairs) is None or site.settings.repairs is None:
        return
    element, log = repairs.values["element"], repairs.log
    unknown = element.notna() & ~element.isin([*sources.ids, *features])
    log.problem("Its element is not the id of a source or of a feature of [supply]. Correct it.", repairs.ids[unknown])
    per_length = (repairs.values["rate_per_m"] > 0) & ~element.isin(sources.ids[sources.lengths > 0]) & ~unknown
    log.problem("Its element has no length. Give a rate per year, like 0.01 /yr.", repairs.ids[per_length])
    supply_weight, deaths_weight = site.settings.repairs.weights(has_supply=site.supply is not None)
    if not (supply_weight or deaths_weight):
        log.problem("Both weights are 0, so there is nothing to minimise. Raise one.")
    if supply_weight and site.settings.supply is None:
        log.problem("Supply risk needs [supply]. Add that table, or minimise deaths.")
    counts_people = site.settings.buildings is not None or site.settings.population is not None
    if deaths_weight and "supply" in analyses and not ("risk" in analyses and counts_people):
        log.problem("Expected deaths need the risk analysis, and [buildings] or [population]. Add them.")
