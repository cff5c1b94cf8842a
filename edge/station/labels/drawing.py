"""A label as a drawing, for any printer: SVG, or a web page that holds it and sets the paper's size."""

import re
from collections.abc import Iterable
from html import escape

from edge.station.labels.label import BAR_MODULE, QR_MODULE, Label, Size, lay_out

_ASCENT = 0.8  # of the type's height


def svg(label: Label, size: Size) -> str:
    # Only a drawn label needs these. A ZPL printer makes its codes itself.
    import segno
    from barcode import Code128  # type: ignore[import-untyped]

    layout, code = lay_out(label, size), label.code.text
    left, top, height = layout.bars
    boxes = _boxes(Code128(code).build()[0], left, top, BAR_MODULE, height)
    if layout.qr:
        left, top = layout.qr
        for at, row in enumerate(segno.make_qr(code, error="m").matrix):
            boxes += _boxes(row, left, top + at * QR_MODULE, QR_MODULE, QR_MODULE)
    texts = "".join(
        f'<text x="{one.left:.2f}" y="{one.top + _ASCENT * one.height:.2f}" font-size="{one.height:.2f}">'
        f"{_as_xml(one.words)}</text>\n"
        for one in layout.texts
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size.width:g}mm" height="{size.height:g}mm" '
        f'viewBox="0 0 {size.width:g} {size.height:g}" xml:space="preserve" '
        'font-family="Arial, Liberation Sans, DejaVu Sans, sans-serif">\n'
        f'<rect width="100%" height="100%" fill="white"/>\n{texts}<path d="{boxes}"/>\n</svg>\n'
    )


def html(label: Label, size: Size) -> str:
    return (
        f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>{label.title}</title>\n'
        f"<style>@page {{ size: {size.width:g}mm {size.height:g}mm; margin: 0 }} "
        f"body {{ margin: 0 }} svg {{ display: block }}</style>\n{svg(label, size)}"
    )


def _boxes(modules: Iterable[object], left: float, top: float, module: float, height: float) -> str:
    """A path with one box for each run of ones."""
    boxes = []
    for run in re.finditer("1+", "".join(map(str, modules))):
        wide = len(run[0]) * module
        boxes.append(f"M{left + run.start() * module:.3f} {top:.3f}h{wide:g}v{height:g}h{-wide:g}z")
    return "".join(boxes)


def _as_xml(text: str) -> str:
    return escape(re.sub("[\ufffe\uffff]", "\ufffd", text))  # XML has no way to write these two
