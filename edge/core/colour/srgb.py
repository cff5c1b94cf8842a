"""A colour as a display shows it: sRGB (IEC 61966-2-1), after Bradford adaptation to the display's white."""

from ..arrays import Array, np
from .viewing import Viewing

# Both matrices are transposed, because colours are rows.
_TO_CONES = np.array([[0.8951, -0.7502, 0.0389], [0.2664, 1.7135, -0.0685], [-0.1614, 0.0367, 1.0296]])
_TO_RGB = np.array(
    [
        [3.2409699, -0.9692436, 0.0556301],
        [-1.5373832, 1.8759675, -0.2039770],
        [-0.4986108, 0.0415551, 1.0569715],
    ]
)
_DISPLAY_WHITE = np.array([0.3127, 0.3290, 0.3583]) / 0.3290


class Swatch:
    """`rgb` is three numbers from 0 to 255. Out of gamut, they are clipped and the print looks different."""

    def __init__(self, rgb: tuple[int, int, int], in_gamut: bool) -> None:
        self.rgb = rgb
        self.in_gamut = in_gamut
        self.hex = "#" + "".join(f"{level:02x}" for level in rgb)


def swatches_from_xyz(xyz: Array, viewing: Viewing) -> list[Swatch]:
    """One for each row of XYZ. The viewing's white shows as the display's white."""
    linear = np.dot(xyz, _to_linear(viewing))
    return [_swatch([round(255 * _encode(value)) for value in row]) for row in linear.tolist()]


def swatches_from_lab(lab: Array, viewing: Viewing) -> list[Swatch]:
    return swatches_from_xyz(viewing.lab_to_xyz(lab), viewing)


def swatch(lab: tuple[float, float, float], viewing: Viewing) -> Swatch:
    """The swatch of one Lab colour.

    >>> swatch((50, 0, 0), Viewing()).hex, swatch((55, -37, -50), Viewing()).in_gamut
    ('#777777', False)
    """
    return swatches_from_lab(np.array([[float(value) for value in lab]]), viewing)[0]


def _to_linear(viewing: Viewing) -> Array:
    gains = np.dot(_DISPLAY_WHITE, _TO_CONES) / np.dot(viewing.white, _TO_CONES)
    return np.dot(_TO_CONES * gains, np.dot(np.linalg.inv(_TO_CONES), _TO_RGB))


def _encode(linear: float) -> float:
    return 12.92 * linear if linear <= 0.0031308 else float(1.055 * linear ** (1 / 2.4) - 0.055)


def _swatch(levels: list[int]) -> Swatch:
    red, green, blue = [min(max(level, 0), 255) for level in levels]
    return Swatch((red, green, blue), [red, green, blue] == levels)


def xyz_from_srgb(rgb: Array, viewing: Viewing) -> Array:
    """XYZ of each row of sRGB from 0 to 1: the way back from `swatches_from_xyz`."""
    linear = np.array([[_decode(level) for level in row] for row in rgb.tolist()])
    return np.dot(linear, np.linalg.inv(_to_linear(viewing)))


def _decode(level: float) -> float:
    return level / 12.92 if level <= 0.04045 else float(((level + 0.055) / 1.055) ** 2.4)
