"""gisrisk's tools for QGIS 3.22 and later. This package runs on QGIS's own Python, which may be 3.7."""


def classFactory(iface: object) -> object:
    from .provider import Plugin

    return Plugin()
