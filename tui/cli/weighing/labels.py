"""`labels`: print the label of a tin or a job, and find what a code stands for."""

import argparse
from dataclasses import replace
from pathlib import Path

from edge.station.jobs.job import Job
from edge.station.jobs.tickets import ticket
from edge.station.jobs.tracing import Tracing
from edge.station.labels.codes import Code, parse_code
from edge.station.labels.label import Label, Size, label_of, labelled
from edge.station.labels.printing import Printer, choose_printer, chosen_printer
from edge.station.labels.zpl import DOTS_PER_MM
from edge.store import Store
from tui.cli.arguments import positive, subcommands
from tui.cli.output import Report, warn


def labels_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)
    for kind in ("tin", "job"):
        one = add(kind, _label, f"show the label of a {kind}, print it, or write it to a file")
        one.set_defaults(kind=kind)
        one.add_argument("number", type=int, metavar="N")
        one.add_argument("--print", action="store_true", help="send it to the station's label printer")
        one.add_argument("--out", type=Path, metavar="FILE", help="write it as .html, .svg or .zpl")
        one.add_argument("--copies", type=int, default=1, metavar="N", help="in ZPL (1)")
        _add_size(one)
    add("open", _open, "show the tin or job of a scanned or typed code").add_argument("code", metavar="CODE")
    printer = add("printer", _printer, "show or set the station's label printer")
    printer.add_argument(
        "destination",
        nargs="?",
        metavar="PRINTER",
        help='a device such as /dev/usb/lp0, a CUPS queue, or "" for none',
    )
    _add_size(printer)


def _add_size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--size", nargs=2, type=positive, metavar=("WIDTH", "HEIGHT"), help="of a label, in mm"
    )
    parser.add_argument("--dpi", type=int, choices=DOTS_PER_MM, help="of the printer")


def _printer_for(store: Store, args: argparse.Namespace) -> Printer:
    printer = chosen_printer(store)
    return replace(printer, dpi=args.dpi or printer.dpi, size=Size(*args.size) if args.size else printer.size)


def _label(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    label, printer = label_of(labelled(store, Code(args.kind, args.number))), _printer_for(store, args)
    done = []
    if args.out:
        printer.write(label, args.out, args.copies)
        done.append(f"Written to {args.out}.")
    if args.print:
        printer.send(label, args.copies)
        done.append(f"Sent to {printer.destination}.")
    data = _label_data(label) | {"file": args.out and str(args.out), "sent": args.print}
    return Report(data, [*label.lines, "", *(done or ["Give --print or --out FILE to have this label."])])


def _open(args: argparse.Namespace) -> Report:
    store, code = Store(args.data, warn), parse_code(args.code)
    thing = labelled(store, code)
    lines = ticket(thing) if isinstance(thing, Job) else Tracing(store).contents(code.number)
    return Report(_label_data(label_of(thing)), lines)


def _label_data(label: Label) -> dict[str, object]:
    return {
        "kind": label.code.kind,
        "number": label.code.number,
        "code": label.code.text,
        "name": label.name,
        "recipe": label.recipe,
        "mass": label.mass,
        "date": label.date,
        "remark": label.remark,
    }


def _printer(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    printer = _printer_for(store, args)
    if args.destination is not None:
        printer = replace(printer, destination=args.destination)
    if printer != chosen_printer(store):
        choose_printer(store, printer)
    size = printer.size
    data = {"printer": printer.destination or None, "dpi": printer.dpi, "size": [size.width, size.height]}
    return Report(data, [printer.summary])
