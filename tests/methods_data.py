"""Published figures and stand-in inks, shared by the tests and the benchmark of the published methods."""

import numpy as np

from edge.core.mixing.kubelka_munk import SingleConstant, Surface, glow_of, to_ks
from edge.samples import Sample
from firmware_bridge.pressroom.press import LADDER_STEPS, VirtualPress

# Chen (2019), table 2: 470 to 530 nm; the densities at these ratios, then a2, a1 and a0.
CHEN_RATIOS = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
CHEN_TABLE = np.array(
    [
        [0.4341, 0.6418, 0.8356, 1.0145, 1.2069, -0.3259, 2.1137, 0.2284],
        [0.4746, 0.7095, 0.9307, 1.1372, 1.3605, -0.2698, 2.3613, 0.2438],
        [0.5189, 0.7827, 1.0338, 1.2708, 1.5214, -0.2892, 2.6665, 0.2575],
        [0.5683, 0.8648, 1.1475, 1.4145, 1.6903, -0.4077, 3.0384, 0.2704],
        [0.6305, 0.9673, 1.2881, 1.5900, 1.8827, -0.7656, 3.5863, 0.2801],
        [0.7050, 1.0920, 1.4559, 1.7878, 2.0705, -1.717, 4.4569, 0.2741],
        [0.7637, 1.1904, 1.5816, 1.9281, 2.1739, -2.9048, 5.3010, 0.2568],
    ]
)
FULL_LADDER = tuple(range(5, 101, 5))
GRID = (0, 20, 40, 70, 100)


def press_model():
    """A single-constant model with the colours of the virtual press's inks."""
    press = VirtualPress()
    surface = Surface(0.004, 0.5, glow_of(press.paper))
    solids = np.array([press.ideal({ink: 100}) for ink in press.inks])
    unit = np.maximum(to_ks(surface.inward(solids)) - to_ks(surface.inward(press.paper)), 0)
    return SingleConstant(press.paper, unit, surface.outer, surface.inner)


def printed(press, recipe, thickness=1.0):
    name = " ".join(f"{ink} {percent:g}" for ink, percent in recipe.items()) or "substrate"
    return Sample(name, tuple(press.measure(recipe, thickness).tolist()), inks=dict(recipe))


def printed_ladder(press, ink, steps=LADDER_STEPS, thickness=1.0):
    return [printed(press, {ink: step}, thickness) for step in steps]


def write_mix_table(path, samples):
    inks = list(dict.fromkeys(ink for sample in samples for ink in sample.inks))
    rows = [["sample", *inks, *range(400, 701, 10)]]
    rows += [[s.name, *(s.inks.get(ink, 0) for ink in inks), *s.reflectance] for s in samples]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def split_chart(samples):
    """The patches without black: those on the 125-patch grid, and the others."""
    patches = [sample for sample in samples if not sample.dots["k"]]
    on_grid = [all(patch.dots[ink] in GRID for ink in "cmy") for patch in patches]
    return tuple([p for p, on in zip(patches, on_grid, strict=True) if on == side] for side in (True, False))
