"""A label in ZPL, the language of Zebra's label printers and of many others."""

from edge.station.labels.label import BAR_MODULE, QR_MODULE, Label, Size, lay_out

DOTS_PER_MM = {203: 8, 300: 12, 600: 24}  # by the dots per inch that printers are sold with
_QR_DROP = 10  # dots by which a QR code starts below its origin
_LARGEST_QR_MODULE = 10  # dots


def zpl(label: Label, size: Size, dpi: int = 203, copies: int = 1) -> bytes:
    """Plain ASCII, whatever the label says."""

    def dots(mm: float) -> int:
        return round(mm * DOTS_PER_MM[dpi])

    layout, code = lay_out(label, size), label.code.text
    rows = [f"^XA^CI28^PW{dots(size.width)}^LL{dots(size.height)}^LH0,0^BY{dots(BAR_MODULE)},3,{_QR_DROP}"]
    for left, top, height, words in layout.texts:
        rows.append(
            f"^FO{dots(left)},{dots(top)}^A0N,{dots(height)},{dots(height)}^FH^FD{_escaped(words)}^FS"
        )
    if layout.qr:
        module = min(dots(QR_MODULE), _LARGEST_QR_MODULE)
        # "MA," chooses the error correction and the mode. Without it, three characters of the code would.
        rows.append(f"^FO{dots(layout.qr[0])},{dots(layout.qr[1]) - _QR_DROP}^BQN,2,{module}^FDMA,{code}^FS")
    left, top, height = layout.bars
    rows.append(f"^FO{dots(left)},{dots(top)}^BCN,{dots(height)},N,N,N^FD{code}^FS")
    return "\n".join([*rows, f"^PQ{copies}^XZ", ""]).encode("ascii")


def _escaped(text: str) -> str:
    """For a field after ^FH. Even inside a field, ^ and ~ would start a command.

    >>> _escaped("Grün ^XZ a_41")
    'Gr_C3_BCn _5EXZ a_5F41'
    """
    return "".join(
        chr(byte) if 32 <= byte < 126 and byte not in b"^_\\" else f"_{byte:02X}" for byte in text.encode()
    )
