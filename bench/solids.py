"""Solids given by the depth of each point inside them, and their meshes."""

from collections.abc import Callable

import numpy as np
from variations import Mesh, Points

Depth = Callable[[Points], Points]


def surface_of(depth: Depth, half_size: tuple[float, ...], step: float, is_blocky: bool = False) -> Mesh:
    """Where `depth` passes through zero, with one vertex in each cell of a grid that it crosses. That of a blocky
    surface is the cell's centre."""
    nodes = np.stack(np.meshgrid(*(np.arange(-half, half, step) for half in half_size), indexing="ij"), -1)
    values = depth(nodes)
    unit = np.eye(3, dtype=np.int64)
    quads, hits = [], []
    for axis in range(3):
        ahead = np.roll(values, -1, axis)
        starts = np.argwhere((values > 0) != (ahead > 0))
        here, there = values[tuple(starts.T)], ahead[tuple(starts.T)]
        hits.append(nodes[tuple(starts.T)] + step * np.outer(here / (here - there), unit[axis]))
        first, second = unit[(axis + 1) % 3], unit[(axis + 2) % 3]
        cells = [np.ravel_multi_index((starts - back).T, values.shape) for back in (first + second, second, 0, first)]
        quads.append(np.where(here[:, None] > 0, np.stack(cells, 1), np.stack(cells[::-1], 1)))
    crossed, corners = np.unique(np.concatenate(quads), return_inverse=True)
    corners = corners.reshape(-1, 4)
    triangles = np.concatenate([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]])
    if is_blocky:
        return nodes.reshape(-1, 3)[crossed] + step / 2, triangles
    points = np.zeros((corners.max() + 1, 3))
    np.add.at(points, corners, np.concatenate(hits)[:, None])
    return points / np.bincount(corners.ravel())[:, None], triangles


def depth_in_rod(at: Points, start: Points, end: Points, radius: float) -> Points:
    along = np.clip((at - start) @ (end - start) / ((end - start) @ (end - start)), 0, 1)
    return np.asarray(radius - np.linalg.norm(at - start - along[..., None] * (end - start), axis=-1))
