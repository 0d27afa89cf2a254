import pytest

from tests.sites import house, layer, pipes
from tests.workbench.served import Visitor, serving

MARKUP = "<img src=x onerror=alert(1)>"
STUDY = f"""\
# Checked with the operator.
format = 1
name = "{MARKUP}"
spacing = "20 m"    # enough for this line
cell_size = "20 m"

[pipelines]
path = "route.gpkg"

[buildings]
path = "houses.gpkg"

[landuse]
rules = "risk"
"""


def write_site(folder):
    """A line from west to east, and a house every 40 m to its north."""
    size = {"diameter_mm": 500, "wall_mm": 9, "grade": "X60", "rupture_rate": "1e-4 /km/yr"}
    pipes(name=MARKUP, **size).to_file(folder / "route.gpkg")
    layer([house(0, y) for y in range(40, 640, 40)], people=3, name=MARKUP).to_file(folder / "houses.gpkg")


@pytest.fixture(scope="module")
def site_server(tmp_path_factory):
    write_site(folder := tmp_path_factory.mktemp("site"))
    (folder / "study.toml").write_text(STUDY, "utf-8")
    with serving(folder, "study.toml") as started:
        yield started


@pytest.fixture
def server(site_server):
    """With the study as it was at first."""
    (site_server.folder / "study.toml").write_bytes(STUDY.encode())
    return site_server


@pytest.fixture
def visit(browser):
    visitors = []

    def call(server, **options):
        visitors.append(Visitor(browser, server, **options))
        return visitors[-1]

    yield call
    for visitor in visitors:
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
