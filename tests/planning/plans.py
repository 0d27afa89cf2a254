"""Studies and proposals for the tests of planning."""

import pytest

import gisrisk
from tests.sites import layer, pipes

NO_FAILURES = {"rupture_rate": "0 /km/yr", "leak_rate": "0 /km/yr"}


def study(pipelines=None, rules="ua", rate=0.0, **settings):
    """With no failures unless there is a ``rate`` of ruptures a kilometre, so that one kind of rule acts alone."""
    data = pipes() if pipelines is None else pipelines
    route = {"data": data, "defaults": NO_FAILURES | {"rupture_rate": f"{rate} /km/yr"}}
    usual = {"hazards": ["lel"], "analyses": ["landuse"], "landuse": {"rules": rules}}
    return gisrisk.Study(pipelines=route, **usual | settings)


def plan(*arguments, **settings):
    return gisrisk.run(study(*arguments, **settings))


def breaches(results):
    return {row.id: (row.verdict, row.rule) for row in results.planning_breaches.itertuples()}


def protection(results):
    return dict(results.zones.query("hazard == 'protection'")[["source_id", "radius_m"]].to_numpy())


def propose(folder, case, shapes, use="housing", people=None):
    layer(shapes).to_file(file := folder / "proposal.gpkg")
    return gisrisk.site(case, file, use=use, people=people).to_dict()


def problem(*arguments, **settings):
    with pytest.raises(gisrisk.InputError) as caught:
        plan(*arguments, **settings)
    return str(caught.value)
