import pytest

import gisrisk
from tests.sites import house, layer, pipes


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """The file of a study: one pipe and two houses. A proposal of one house lies beside it."""
    folder = tmp_path_factory.mktemp("small")
    pipes(id=["<b>pipe"]).to_file(folder / "pipes.gpkg")
    layer([house(0, 80), house(100, 300)]).to_file(folder / "houses.gpkg")
    layer(house(-200, 100)).to_file(folder / "proposal.gpkg")
    (file := folder / "study.toml").write_text(
        'format = 1\nname = "<script>alert(1)</script> [red]"\nspacing = "50 m"\n'
        'analyses = ["zones", "exposure", "risk", "landuse"]\noutputs = ["geopackage"]\n'
        '[pipelines]\npath = "pipes.gpkg"\n[buildings]\npath = "houses.gpkg"\n[landuse]\nrules = "ua"\n'
    )
    return file


@pytest.fixture(scope="session")
def session():
    return gisrisk.Session()


@pytest.fixture(scope="session")
def small(session, small_study):
    return session.run(gisrisk.Study.from_file(small_study))


@pytest.fixture(scope="session")
def lower(session, small_study):
    return session.run(gisrisk.Study.from_file(small_study).with_sources(pressure="2 MPa"))


@pytest.fixture(scope="session")
def verdict(session, small_study):
    proposal = small_study.with_name("proposal.gpkg")
    return session.site(gisrisk.Study.from_file(small_study), proposal, use="school", people=300)


@pytest.fixture(scope="session")
def plan(demo_study):
    return gisrisk.repair(gisrisk.Study.from_file(demo_study), budget=100)


@pytest.fixture(scope="session")
def pipe():
    return gisrisk.calc(diameter="DN1000", pressure="5.5 MPa", at=[5, (200, 100)])
