"""Writes the core's two tables of weights from the CIE's data: `python -m tests.tools.make_weights`.

The weights follow ASTM E2022, which is how the tables of ASTM E308 are made. colour-science only
supplies the CIE observers and illuminants here, so the tests can use its own E308 as a reference.
"""

from pathlib import Path

import colour
import numpy as np

OBSERVERS = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}
ILLUMINANTS = {"D50": "D50", "D65": "D65", "A": "A", "C": "C", "F2": "FL2", "F11": "FL11", "LED-B3": "LED-B3"}
FINE = np.arange(360, 781)
COARSE = np.arange(360, 781, 10)
HEADER = '''"""ASTM E308 tristimulus weights, 400 to 700 nm by 10. Written by tests/tools/make_weights.py.

Each entry holds the X, Y and Z rows, as text so that a board parses only the table that it uses.
"""

'''
PLAIN_HEADER = '''"""Observer times illuminant, 400 to 700 nm by 10, for Allen's method alone.

Written by tests/tools/make_weights.py, in the layout of weights.py.
"""

'''


def interpolation_matrix():
    """Row i gives 1 nm reflectance i from the 10 nm values: cubic Lagrange, quadratic at either end."""
    matrix = np.zeros((len(FINE), len(COARSE)))
    for row, wavelength in enumerate(FINE):
        below = (wavelength - COARSE[0]) // 10
        nodes = range(max(below - 1, 0), min(below + 3, len(COARSE)))
        for node in nodes:
            others = COARSE[[other for other in nodes if other != node]]
            matrix[row, node] = np.prod((wavelength - others) / (COARSE[node] - others))
    return matrix


def products(illuminant, observer, wavelengths):
    source = colour.SDS_ILLUMINANTS[ILLUMINANTS[illuminant]]
    power = np.interp(wavelengths, source.wavelengths, source.values)
    return colour.MSDS_CMFS[OBSERVERS[observer]][wavelengths].T * power


def plain_weights(illuminant, observer):
    table = products(illuminant, observer, np.arange(400, 701, 10))
    return table * 100 / table[1].sum()


def weights(illuminant, observer):
    table = products(illuminant, observer, FINE) @ interpolation_matrix()
    table *= 100 / table[1].sum()
    # E308 adds the weights beyond the measured range to the nearest measured band.
    inside = table[:, (COARSE >= 400) & (COARSE <= 700)]
    inside[:, 0] += table[:, COARSE < 400].sum(axis=1)
    inside[:, -1] += table[:, COARSE > 700].sum(axis=1)
    return inside


def source_text(header, table):
    lines = ["WEIGHTS = {"]
    for illuminant in ILLUMINANTS:
        for observer in OBSERVERS:
            lines.append(f'    ("{illuminant}", {observer}): (')
            for row in table(illuminant, observer):
                numbers = [f"{round(value, 4) + 0.0:.4f}" for value in row]
                parts = [" ".join(numbers[start : start + 11]) for start in (0, 11, 22)]
                lines += [f'        "{parts[0]} "', f'        "{parts[1]} "', f'        "{parts[2]}",']
            lines.append("    ),")
    return header + "\n".join(lines) + "\n}\n"


def sources():
    return {
        "colour/weights.py": source_text(HEADER, weights),
        "literature/plain_weights.py": source_text(PLAIN_HEADER, plain_weights),
    }


if __name__ == "__main__":
    for name, text in sources().items():
        (Path(__file__).parents[2] / "edge/core" / name).write_text(text)
