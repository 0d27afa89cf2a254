"""The QGIS plug-in. ``plugin`` runs inside QGIS and imports nothing of gisrisk; ``archive`` packs it."""
