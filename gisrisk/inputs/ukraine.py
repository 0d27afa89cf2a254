"""Whether a study lies in Ukraine, whose planning rules are the default."""

import numpy as np
import shapely

# Longitude and latitude of a sketch of the recognised border and the coast (ours), good to some 10 km.
_BORDER = """
23.62 51.52  24.00 51.60  24.35 51.88  25.30 51.95  26.40 51.83  27.20 51.75  27.75 51.50  28.75 51.45  29.20 51.60
29.35 51.38  30.20 51.50  30.55 51.27  30.55 51.65  30.95 52.07  32.30 52.10  32.40 52.32  33.80 52.35  34.40 51.75
34.10 51.65  34.30 51.25  35.10 51.20  35.40 51.00  35.45 50.55  35.65 50.35  36.15 50.43  36.60 50.23  37.45 50.43
37.75 50.08  38.05 49.92  38.20 50.06  38.95 49.80  40.10 49.60  40.20 49.25  39.70 49.03  40.05 48.88  39.68 48.60
39.98 48.30  39.75 47.85  38.85 47.86  38.30 47.58  38.22 47.00  36.80 45.90  36.65 45.35  36.50 44.90  34.00 44.20
33.10 44.40  32.20 45.30  29.70 45.22  29.30 45.43  28.75 45.23  28.22 45.47  28.50 45.52  28.50 45.72  28.95 46.00
28.95 46.45  29.85 46.35  30.13 46.41  29.92 46.55  29.95 46.82  29.57 46.95  29.57 47.35  29.15 47.50  29.20 47.98
28.35 48.20  27.75 48.45  26.62 48.26  26.30 48.20  26.15 47.99  25.25 47.89  24.90 47.72  24.55 47.96  23.90 47.94
23.15 48.10  22.88 47.95  22.15 48.40  22.15 48.58  22.56 49.08  22.88 49.02  22.70 49.20  22.68 49.55  23.20 50.05
23.70 50.39  24.03 50.45  24.10 50.83  23.65 51.30
"""
_DOUBT = 0.1  # degrees


def is_in_ukraine(geometry: np.ndarray) -> bool:
    """Whether all of some geometry in degrees is clearly inside. Near the border it is not."""
    return _within(geometry, -_DOUBT)


def may_be_in_ukraine(geometry: np.ndarray) -> bool:
    """Whether all of it is inside or near the border."""
    return _within(geometry, 5 * _DOUBT)


def _within(geometry: np.ndarray, margin: float) -> bool:
    land = shapely.Polygon(np.array(_BORDER.split(), dtype=float).reshape(-1, 2)).buffer(margin)
    return bool(shapely.contains_xy(land, shapely.get_coordinates(geometry)).all())
