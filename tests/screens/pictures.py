"""A screen as a picture, cell by cell as a terminal draws it. The PNG needs rsvg-convert."""

import subprocess
from html import escape

from rich.cells import cell_len

_WIDTH, _HEIGHT = 10, 20
_BLOCKS = {"█": (0, 1), "▀": (0, 0.5), "▄": (0.5, 0.5)}
_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def svg(strips):
    backs, marks = [], []
    for row, strip in enumerate(strips):
        x, y = 0, row * _HEIGHT
        for text, style, _ in strip:
            ink, back = _hex(style and style.color, "#d0d0d0"), _hex(style and style.bgcolor, "#000000")
            if style and style.reverse:
                ink, back = back, ink
            backs.append(_box(x, y, cell_len(text) * _WIDTH, _HEIGHT, back))
            for character in text:
                marks.append(_glyph(character, x, y, ink, style and style.bold))
                x += cell_len(character) * _WIDTH
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{strips[0].cell_length * _WIDTH}" '
        f'height="{len(strips) * _HEIGHT}" font-size="16.5" '
        f'font-family="DejaVu Sans Mono, WenQuanYi Zen Hei Mono, monospace">{"".join(backs + marks)}</svg>'
    )


def save_png(strips, path, zoom=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run(["rsvg-convert", "-z", str(zoom), "-o", path], input=svg(strips).encode(), check=True)


def _hex(colour, default):
    return colour.get_truecolor().hex if colour and not colour.is_default else default


def _box(x, y, width, height, colour):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}"/>'


def _glyph(character, x, y, ink, bold):
    if character == " ":
        return ""
    if character in _BLOCKS:
        top, height = _BLOCKS[character]
        return _box(x, y + top * _HEIGHT, _WIDTH, height * _HEIGHT, ink)
    if "\u2800" <= character <= "\u28ff":
        return "".join(
            f'<circle cx="{x + 2.5 + 5 * across}" cy="{y + 2.5 + 5 * down}" r="1.5" fill="{ink}"/>'
            for bit, (across, down) in enumerate(_DOTS)
            if ord(character) >> bit & 1
        )
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{x}" y="{y + 15.5}" fill="{ink}"{weight}>{escape(character)}</text>'
