"""What a user should know of the network along which a mile or a kilometre slides."""

from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.log import Log


def check_routes(sources: Sources, windows: list[float], log: Log) -> None:
    if not windows:
        return
    network, ids, widest = sources.network, sources.ids, sources.method.constants["route_gap_m"]
    log.note(
        "route_gap_closed",
        "It stops up to {gap:g} m short of another pipeline. The sliding mile and kilometre cross the gap.",
        dict.fromkeys(ids[gap.line] for gap in network.closed_gaps),
        gap=widest,
    )
    log.warn(
        "route_gap_open",
        "It stops over {gap:g} m short of another pipeline that it heads for, and the sliding mile and kilometre "
        "stop there too. If the two are joined, draw the joint, or raise route_gap_m under [constants].",
        dict.fromkeys(ids[gap.line] for gap in network.open_gaps),
        gap=widest,
    )
    meshed = sorted({edge for window in windows for edge in sources.walks(window)[1]})
    log.warn(
        "network_meshed",
        "The network around it is so meshed that the sliding mile and kilometre were not tried through every turn. "
        "Class locations, the worst kilometre and the F-N criterion may be understated there.",
        dict.fromkeys(ids[leg.line] for edge in meshed for leg in network.edges[edge]),
    )
