"""Writes CGATS.17, in the form that Little-CMS and Argyll also read."""

from collections.abc import Sequence
from itertools import chain, count

from edge.formats.dialects.cgats import QUOTE_KEYWORD
from edge.formats.syntax.cells import guarded
from edge.formats.tables.flat import flatten, limit_columns
from edge.samples import Sample


def cgats_bytes(samples: Sequence[Sample]) -> bytes:
    """Tab-separated CGATS.17. Inks, which the standard has no field for, go into declared fields."""
    flat = flatten(samples)
    lines = ["CGATS.17", 'ORIGINATOR\t"inkmatch"', 'FILE_DESCRIPTOR\t"Colour samples"']
    texts = [*(sample.name for sample in samples), *flat.inks, *chain(*flat.conditions.values())]
    stand_in = _stand_in([guarded(text) for text in texts])
    if stand_in:
        lines += [f'KEYWORD\t"{QUOTE_KEYWORD}"', f'{QUOTE_KEYWORD}\t"{stand_in}"']

    def quote(text: str) -> str:
        """CGATS.17 doubles a quote inside a text, but Little-CMS then refuses the whole file."""
        text = guarded(text)
        if '"' in text and "'" not in text:
            return f"'{text}'"
        return '"' + text.replace('"', stand_in) + '"'

    fields = {"SAMPLE_ID": [str(index) for index in range(1, len(samples) + 1)]}
    fields["SAMPLE_NAME"] = [quote(sample.name) for sample in samples]
    for key, values in flat.conditions.items():
        keyword = {"instrument": "INSTRUMENTATION", "condition": "MEASUREMENT_CONDITION"}.get(
            key, key.upper()
        )
        if len(set(values)) > 1:
            lines.append(f'KEYWORD\t"{keyword}"')
            fields[keyword] = [quote(value) for value in values]
        elif key in ("illuminant", "observer"):
            lines.append(f'WEIGHTING_FUNCTION\t"{keyword}, {values[0]}{" degree" * (key == "observer")}"')
        else:
            lines += [f'KEYWORD\t"{keyword}"'] * (key not in ("instrument", "serial"))
            lines.append(f"{keyword}\t{quote(values[0])}")
    for index, (ink, amounts) in enumerate(flat.inks.items(), 1):
        lines += [f'KEYWORD\t"INK_{index}"', f'KEYWORD\t"INK_{index}_NAME"']
        lines.append(f"INK_{index}_NAME\t{quote(ink)}")
        fields[f"INK_{index}"] = amounts
    for heading, limits in limit_columns(samples).items():
        lines.append(f'KEYWORD\t"{heading}"')
        fields[heading] = limits
    fields |= flat.dots | flat.lab | {f"SPECTRAL_NM{band}": values for band, values in flat.bands.items()}
    if flat.bands:
        lines += ['KEYWORD\t"SPECTRAL_NORM"', 'SPECTRAL_NORM\t"1.0"']
    lines += [f"NUMBER_OF_FIELDS\t{len(fields)}", "BEGIN_DATA_FORMAT", "\t".join(fields), "END_DATA_FORMAT"]
    lines += [f"NUMBER_OF_SETS\t{len(samples)}", "BEGIN_DATA"]
    lines += ["\t".join(cell or '""' for cell in row) for row in zip(*fields.values(), strict=True)]
    return "\n".join([*lines, "END_DATA", ""]).encode()


def _stand_in(texts: list[str]) -> str:
    """For the double quote, where a text has both kinds: a double prime, or else a character that none has."""
    if not any('"' in text and "'" in text for text in texts):
        return ""
    used = set("".join(texts))
    return next(chr(code) for code in chain(map(ord, "″”ʺ＂"), count(0xF0000)) if chr(code) not in used)
