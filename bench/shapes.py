"""Seeded free-form shapes without end, each about 100 mm long."""

import numpy as np
from solids import Depth, depth_in_rod, surface_of
from variations import Mesh, Points, Triangles, used_part

HALF_SIZE = (62.0, 50.0, 40.0)


def waves(at: Points, random: np.random.Generator, height: float, length: float) -> Points:
    """A smooth random field with one value for each point."""
    directions = random.normal(size=(at.shape[-1], 6)) * 2 * np.pi / length / np.sqrt(at.shape[-1])
    return np.asarray(height * np.sin(at @ directions + random.uniform(0, 2 * np.pi, 6)).mean(axis=-1))


def limbs(random: np.random.Generator) -> Depth:
    """Tapered rods that branch from each other, and flow together."""
    joints, rods = [np.zeros(3)], []
    for _ in range(random.integers(2, 8)):
        start, end = joints[random.integers(len(joints))], random.uniform(-1, 1, 3) * (np.array(HALF_SIZE) - 24)
        rods.append((start, end, random.uniform(4, 13)))
        joints.append(end)
    flow = random.uniform(1, 3)
    return lambda at: np.asarray(flow * np.log(sum(np.exp(depth_in_rod(at, *rod) / flow) for rod in rods)))


def pierced_slab(random: np.random.Generator) -> Depth:
    """A lens with 1 to 20 rounded holes."""
    cells = np.array([(x, y) for x in range(-34, 35, 17) for y in (-24, -8, 8, 24)], np.float64)
    holes = cells[random.permutation(len(cells))[: random.integers(1, 21)]]
    radii, thickness = random.uniform(3, 4.5, len(holes)), random.uniform(6, 14)

    def depth(at: Points) -> Points:
        lens = thickness * (1 - ((at[..., 0] / 53) ** 4 + (at[..., 1] / 41) ** 4 + (at[..., 2] / thickness) ** 2)) / 2
        walls = [
            np.linalg.norm(at[..., :2] - hole, axis=-1) - radius for hole, radius in zip(holes, radii, strict=True)
        ]
        return np.asarray(-1.5 * np.log(sum(np.exp(np.minimum(-side / 1.5, 50)) for side in [lens, *walls])))

    return depth


def organic_depth(random: np.random.Generator) -> Depth:
    depth, seed = (limbs if random.random() < 0.6 else pierced_slab)(random), random.integers(2**32)

    def warped(at: Points) -> Points:
        own = np.random.default_rng(seed)
        return depth(at + np.stack([waves(at, own, 4, 60) for _ in range(3)], axis=-1))

    return warped


def organic(random: np.random.Generator) -> Mesh:
    return surface_of(organic_depth(random), HALF_SIZE, random.uniform(0.7, 1.3))


def voxels(random: np.random.Generator) -> Mesh:
    """As a segmented CT scan gives it: each sample is only inside or outside."""
    depth = organic_depth(random)
    return surface_of(lambda at: np.sign(depth(at)), HALF_SIZE, random.uniform(0.7, 1.3), is_blocky=True)


def grid(rows: int, columns: int, closes: bool) -> tuple[Points, Triangles]:
    """The unit square, whose first direction may close on itself."""
    places = np.stack(np.meshgrid(np.arange(rows) / rows, np.linspace(0, 1, columns), indexing="ij"), -1)
    here = np.arange(rows * columns).reshape(rows, columns)
    ahead = np.roll(here, -1, axis=0)
    quads = np.stack([here[:, :-1], ahead[:, :-1], ahead[:, 1:], here[:, 1:]], -1)[: rows if closes else -1]
    return places.reshape(-1, 2), quads[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def sheet(random: np.random.Generator) -> Mesh:
    """A wavy panel, rolled by up to three quarters of a turn, with a lobed outline and some cut-outs."""
    side = int(random.integers(100, 300))
    places, triangles = grid(side, side, False)
    flat = (places - 0.5) * (100, random.uniform(40, 100))
    kept = np.linalg.norm(2 * places - 1, random.choice([2, 4, 20]), axis=1) < 0.95 + waves(flat, random, 0.15, 60)
    for centre in random.uniform(-0.25, 0.25, (random.integers(4), 2)) * np.ptp(flat, axis=0):
        kept &= np.linalg.norm(flat - centre, axis=1) > random.uniform(3, 8)
    roll = random.uniform(0.2, 4.7) / 100
    radius = 1 / roll + waves(flat, random, random.uniform(1, 8), random.uniform(30, 90))
    points = np.stack([radius * np.sin(roll * flat[:, 0]), flat[:, 1], radius * np.cos(roll * flat[:, 0])], -1)
    return used_part(points, triangles[kept[triangles].all(axis=1)])


def tube(random: np.random.Generator) -> Mesh:
    """A lumpy duct, open at both ends, that bends by up to half a turn."""
    places, triangles = grid(int(random.integers(80, 200)), int(random.integers(100, 300)), True)
    turn, along = 2 * np.pi * places[:, 0], 100 * places[:, 1]
    girth, bend = random.uniform(8, 18), random.uniform(0.1, np.pi) / 100
    straight = np.stack([girth * np.cos(turn), girth * np.sin(turn), along], -1)
    scale = 1 + waves(straight, random, 0.4, 70)
    radius, side = 1 / bend + scale * straight[:, 0], scale * straight[:, 1] * random.uniform(0.6, 1.4)
    return np.stack([radius * np.cos(bend * along), side, radius * np.sin(bend * along)], -1), triangles


def ring(around: int, across: int) -> Mesh:
    """A lumpy ring with a little noise, of twice as many triangles as the product of the two counts."""
    places, triangles = grid(around, across + 1, True)
    rows, columns = np.divmod(triangles, across + 1)
    points, triangles = used_part(places, rows * (across + 1) + columns % across)
    random, (turn, twist) = np.random.default_rng(0), 2 * np.pi * points.T
    girth = 12 + 2 * np.sin(3 * turn) + np.cos(2 * twist + turn)
    radius = 38 + girth * np.cos(twist)
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), girth * np.sin(twist) + 4 * np.cos(2 * turn)], -1)
    return points + random.normal(scale=0.01, size=points.shape), triangles
