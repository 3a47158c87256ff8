"""Drawing a graph in layers (Sugiyama). A long edge has a place of its own in each layer, so that it meets no box."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

import networkx

from bezout.proofs.errors import BezoutError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Layers = list[list[Hashable]]
Point = tuple[float, float]

# In inches, for a monospace font of 7 points.
_LETTER, _LINE, _PADDING, _GAP, _RISE = 0.061, 0.118, 0.1, 0.16, 0.45
_LARGEST = 120
_SWEEPS = 12


def _layered(graph: networkx.DiGraph) -> tuple[Layers, dict[tuple[int, int], list[Hashable]]]:
    """A node lies just below its sources, and one without any just above its first use. Edges become routes."""
    depth: dict[Hashable, int] = {
        n: k for k, layer in enumerate(networkx.topological_generations(graph)) for n in layer
    }
    depth |= {n: min(map(depth.__getitem__, graph[n]), default=1) - 1 for n in graph if not graph.in_degree(n)}
    routes = {(a, b): [a, *((a, k) for k in range(depth[a] + 1, depth[b])), b] for a, b in graph.edges}
    depth |= {stop: depth[a] + k for (a, _), route in routes.items() for k, stop in enumerate(route)}
    return [[n for n in depth if depth[n] == k] for k in sorted(set(depth.values()))], routes


def _spread(wishes: list[float], widths: list[float]) -> list[float]:
    """The centres nearest to these at which neighbours keep apart, by pooling those that would not."""
    offsets = list(itertools.accumulate((a / 2 + b / 2 + _GAP for a, b in itertools.pairwise(widths)), initial=0.0))
    pools: list[list[float]] = []
    for wish, offset in zip(wishes, offsets):
        pools.append([wish - offset])
        while pools[1:] and statistics.fmean(pools[-2]) > statistics.fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return [x + offset for x, offset in zip((statistics.fmean(pool) for pool in pools for _ in pool), offsets)]


def _abscissas(layers: Layers, links: networkx.DiGraph, widths: Mapping[Hashable, float]) -> dict[Hashable, float]:
    """Down and up in turn, each node moves to the mean of its neighbours. The last sweeps keep the order."""
    x = dict.fromkeys(itertools.chain(*layers), 0.0)
    for sweep in range(2 * _SWEEPS):
        sides = [links.pred, links.succ] if sweep >= _SWEEPS else [links.succ if sweep % 2 else links.pred]
        for layer in layers[:: -1 if sweep % 2 else 1]:
            wish = {n: statistics.fmean([x[m] for side in sides for m in side.get(n, ())] or [x[n]]) for n in layer}
            if sweep < _SWEEPS:
                layer.sort(key=wish.__getitem__)
            x.update(zip(layer, _spread([wish[n] for n in layer], [widths.get(n, 0) for n in layer])))
    return x


def draw(graph: networkx.DiGraph, captions: Mapping[int, str], ax: Axes | None) -> Axes:
    try:
        from matplotlib import patches, path, pyplot
    except ImportError:
        raise BezoutError('drawing needs Matplotlib: run pip install ".[numeric]", or use .dot()') from None
    layers, routes = _layered(graph)
    lines: dict[Hashable, list[str]] = {n: text.splitlines() for n, text in captions.items()}
    widths = {n: _LETTER * max(map(len, text)) + _PADDING for n, text in lines.items()}
    heights = {n: _LINE * len(text) + _PADDING for n, text in lines.items()}
    links = networkx.DiGraph(pair for route in routes.values() for pair in itertools.pairwise(route))
    x, bands, top = _abscissas(layers, links, widths), dict[Hashable, Point](), 0.0
    for layer in layers:
        bottom = top - max(heights.get(n, 0) for n in layer)
        bands |= dict.fromkeys(layer, (top, bottom))
        top = bottom - _RISE
    left, right = (
        side(x[n] + sign * widths.get(n, 0) / 2 for n in x) if x else 0 for side, sign in ((min, -1), (max, 1))
    )
    size = right - left + 2 * _GAP, _GAP - top
    if ax is None:
        ax = pyplot.figure(figsize=[side * min(1, _LARGEST / max(size)) for side in size]).add_axes((0, 0, 1, 1))
    room = ax.get_position().size * ax.figure.bbox.size / ax.figure.dpi
    scale = min(1, *(room / size))
    for a, b in links.edges:
        start, end = (statistics.fmean(bands[n]) + sign * heights.get(n, 0) / 2 for n, sign in ((a, -1), (b, 1)))
        low, high = bands[a][1], bands[b][0]
        is_box = b in lines
        arrival = x[b] + is_box * max(-0.4, min(0.4, (x[a] - x[b]) / 8)) * widths.get(b, 0)
        bend = [(x[a], (low + high) / 2), (arrival, (low + high) / 2), (arrival, high + 0.06)]
        points = [(x[a], start), (x[a], low), *bend, (arrival, end)]
        route = path.Path(points, [path.Path.MOVETO, path.Path.LINETO, *[path.Path.CURVE4] * 3, path.Path.LINETO])
        style = {"arrowstyle": "->" if is_box else "-", "color": "gray", "mutation_scale": 8 * scale}
        ax.add_patch(patches.FancyArrowPatch(path=route, linewidth=0.8 * scale, **style))
    for n, kind in graph.nodes(data="kind"):
        y, is_object = statistics.fmean(bands[n]), kind == "object"
        corner, shape = (x[n] - widths[n] / 2, y - heights[n] / 2), "square,pad=0" if is_object else "round,pad=0.02"
        colour = "white" if is_object else "#dbe9f6"
        ax.add_patch(patches.FancyBboxPatch(corner, widths[n], heights[n], shape, fc=colour, lw=0.8 * scale))
        font = {"family": ["monospace", "STIXGeneral"], "size": 7 * scale}  # the second has ℰ
        ax.text(corner[0] + _PADDING / 2, y, captions[n], va="center", parse_math=False, **font)
    ax.set(xlim=(left - _GAP, right + _GAP), ylim=(top, _GAP))
    ax.set_axis_off()
    return ax
