"""What a user does in QGIS. ``python3 scenes.py COMMAND SCENE ARGUMENTS`` prints, as JSON, what the tests judge."""

import json
import os
import sys
from pathlib import Path

from desktop import APP, PROJECT, feature, groups, render, run, scratch_layer, set_command, start_plugin
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsEditorWidgetSetup,
    QgsProcessingFeatureSourceDefinition,
    QgsRectangle,
    QgsVectorLayer,
)


def from_layers_to_verdict(folder, crs, lines, houses, plot):
    """A scratch layer in a system of the user's own, whose second pipe and first pressure are not saved."""
    local = QgsCoordinateReferenceSystem.fromProj(crs)
    fields = "field=fid:integer&field=id:string(2)&field=калібр:double&field=geom:double"
    pipes = scratch_layer('Труби "<b>"', f"CompoundCurveZ?{fields}", [(lines[0], 7, "a", 30, 10)])
    buildings = scratch_layer("houses", "Polygon?field=souls:integer", [*((each, 4) for each in houses), (plot, 0)])
    buildings.setSubsetString("souls > 0")
    proposal = scratch_layer("plot", "Polygon", [(plot,), (houses[0],)])
    for layer in (pipes, buildings, proposal):
        layer.setCrs(local)
    pipes.startEditing()
    pipes.changeAttributeValues(1, {1: "<i>a</i>", 3: 40})
    pipes.addFeature(feature(pipes, lines[1], 7, "<i>a</i>", 20, None))
    zones = run(
        "gisrisk:zones",
        **{"PIPELINES": pipes.id(), "DIAMETER_FIELD": "калібр", "DIAMETER_UNIT": 2, "PRESSURE": "2.5 MPa"},
        **{"PRESSURE_FIELD": "geom", "PRESSURE_UNIT": 2, "BUILDINGS": buildings.id(), "PEOPLE_FIELD": "souls"},
        **{"RULES": 1, "OUTPUT": f"{folder}/zones"},
    )
    assert not zones["errors"], zones["errors"]
    proposal.selectByIds([1])
    selected = QgsProcessingFeatureSourceDefinition(proposal.id(), True)
    site = run("gisrisk:site", STUDY=zones["outputs"]["STUDY"], PROPOSAL=selected, USE=1, OUTPUT=f"{folder}/site")
    square = QgsRectangle(-500, -500, 500, 500)
    shown = [layer for group in PROJECT.layerTreeRoot().findGroups() for layer in group.checkedLayers()]
    render(shown, f"{folder}/map.png", local, square)
    render(PROJECT.mapLayersByName("Individual risk"), f"{folder}/risk.png", local, square)
    return {"zones": zones, "site": site, "groups": groups()}


def again_while_loaded(study, folder):
    first = run("gisrisk:run", STUDY=study, OUTPUT=folder)
    written = Path(folder, "results.gpkg").stat().st_ino
    pipes = PROJECT.addMapLayer(QgsVectorLayer(str(Path(study).with_name("pipes.gpkg")), "my pipes"))
    pipes.startEditing()
    pipes.deleteFeature(1)
    second = run("gisrisk:run", STUDY=study, OUTPUT=folder)
    is_kept = Path(folder, "results.gpkg").stat().st_ino == written
    return {"first": first, "second": second, "is_kept": is_kept, "groups": groups()}


def mishaps(folder, commands):
    line, found = "LineString (27 49, 27.01 49)", {}
    pipes = scratch_layer("pipes", "LineString?crs=EPSG:4326", [(line,)])
    nowhere = scratch_layer("nowhere", "LineString", [(line,)])
    nowhere.setCrs(QgsCoordinateReferenceSystem())

    def attempt(name, **values):
        found[name] = run("gisrisk:zones", **{"PIPELINES": pipes.id(), "OUTPUT": f"{folder}/{name}", **values})

    attempt("no_crs", PIPELINES=nowhere.id())
    attempt(
        "twins", PIPELINES=scratch_layer("twins", "LineString?crs=EPSG:4326&field=DN&field=dn", [(line, "1", "2")]).id()
    )
    attempt("lost_layer", BUILDINGS=f"{folder}/gone.gpkg")
    attempt("no_diameter")
    set_command(commands["slow"])
    attempt("cancelled", cancel_at="Waiting")
    set_command(commands["environment"])
    os.environ.update(dict.fromkeys(("PYTHONHOME", "PROJ_LIB", "PROJ_DATA", "GDAL_DRIVER_PATH", "MINE"), "set"))
    attempt("environment")
    set_command(f"{folder}/gone")
    attempt("wrong_setting")
    set_command("")
    facts = sys.modules["gisrisk_processing.words"].FACTS
    facts["command"] = commands["environment"]
    attempt("remembered")
    facts["command"] = f"{folder}/gone"
    attempt("not_found")
    return found | {"groups": groups()}


def judged_on_copies(folder):
    """The school stands on the pipe that was not selected."""
    rows = [(f"LineString (27 {lat}, 27.002 {lat})", 100, 1) for lat in (49, 49.005)]
    pipes = scratch_layer("pipes", "LineString?crs=EPSG:4326&field=DN:integer&field=pressure_mpa:double", rows)
    school = scratch_layer("school", "Point?crs=EPSG:4326", [("Point (27.001 49.005)",)])
    pipes.selectByIds([1])
    selected = QgsProcessingFeatureSourceDefinition(pipes.id(), True)
    study = run("gisrisk:zones", PIPELINES=selected, OUTPUT=f"{folder}/zones", LOAD=False)["outputs"]["STUDY"]

    def judge(name, **values):
        values |= {"USE": 1, "REMEDIES": False, "OUTPUT": f"{folder}/{name}"}
        return run("gisrisk:site", STUDY=study, PROPOSAL=school.id(), **values)

    found = {"first": judge("first")}
    pipes.dataProvider().changeAttributeValues({1: {1: 7.5}})
    run("gisrisk:zones", PIPELINES=pipes.id(), OUTPUT=f"{folder}/zones", LOAD=False)
    found["changed"] = judge("changed", PEOPLE=0)
    found["editable"] = [layer.startEditing() for layer in PROJECT.mapLayersByName("Allowed")]
    found["run"] = run("gisrisk:run", STUDY=study, OUTPUT=f"{folder}/run", LOAD=False)
    return found


def not_as_stored(folder, sources, command):
    set_command(command)
    layers = {name: PROJECT.addMapLayer(QgsVectorLayer(uri, name, kind)) for name, (uri, kind) in sources.items()}
    layers["coded"].setEditorWidgetSetup(1, QgsEditorWidgetSetup("ValueMap", {"map": [{"7.5": "1"}]}))
    layers["sound"].setEditorWidgetSetup(1, QgsEditorWidgetSetup("ValueMap", {"map": [{"1": "1"}]}))
    return {name: run("gisrisk:zones", PIPELINES=each.id(), OUTPUT=f"{folder}/{name}") for name, each in layers.items()}


def shapefiles(folder):
    pipes, plot = (PROJECT.addMapLayer(QgsVectorLayer(f"{folder}/{name}.shp", name)) for name in ("pipes", "plot"))
    found = {"whole": run("gisrisk:zones", PIPELINES=pipes.id(), OUTPUT=f"{folder}/whole", LOAD=False)}
    values = {"STUDY": f"{folder}/whole/study.toml", "USE": 0, "REMEDIES": False, "OUTPUT": f"{folder}/site"}
    found["site"] = run("gisrisk:site", PROPOSAL=plot.id(), **values)
    pipes.selectByIds([0])
    selected = QgsProcessingFeatureSourceDefinition(pipes.id(), True)
    found["selected"] = run("gisrisk:zones", PIPELINES=selected, OUTPUT=f"{folder}/selected")
    return found | {"groups": groups()}


def saved_after_copying(folder, command):
    set_command(command)
    pipes = PROJECT.addMapLayer(QgsVectorLayer(f"{folder}/pipes.gpkg", "pipes"))
    pipes.startEditing()
    pipes.addFeature(feature(pipes, "LineString (0 50, 99 50)", None, None, 300, 4.0))
    study = run("gisrisk:zones", PIPELINES=pipes.id(), OUTPUT=f"{folder}/zones")["outputs"]["STUDY"]
    assert pipes.commitChanges()
    return run("gisrisk:run", STUDY=study, OUTPUT=f"{folder}/run")


def labels():
    APP.setTranslation("uk")
    provider = APP.processingRegistry().providerById("gisrisk")
    provider.refreshAlgorithms()
    return [
        text
        for tool in provider.algorithms()
        for text in (
            tool.displayName(),
            tool.shortHelpString(),
            *(p.description() for p in tool.parameterDefinitions()),
        )
    ]


if __name__ == "__main__":
    command, scene, arguments = sys.argv[1:]
    start_plugin()
    set_command(command)
    print(json.dumps(globals()[scene](**json.loads(arguments))), flush=True)
    os._exit(0)  # Qt and Python take their objects down in no safe order
