"""What a screen can do, however it is asked: by a letter, by a numeric keypad or by touch."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from textual.binding import Binding
from textual.widgets import Input

from tui.widgets.buttons import Button, key_buttons, width_of

MORE = "more"  # no keyboard sends this: it stands for * wherever that is not being typed
NUMERIC, REQUIRED = "-numeric", "-required"  # classes of a field
ARROWS = {"↑": "up", "↓": "down", "←": "left", "→": "right"}
_UNKEYED = "unkeyed_"
_SHOWN = {
    MORE: "*",
    "escape": "Esc",
    "question_mark": "?",
    "exclamation_mark": "!",
    "slash": "/",
    "pagedown": "PgDn",
} | {key: arrow for arrow, key in ARROWS.items()}
# The digits do what is engraved on them.
_KEYPAD = dict(zip("82469371", (*ARROWS.values(), "pageup", "pagedown", "home", "end"), strict=True)) | {
    "0": "escape",
    "+": "down",
    "-": "up",
    "*": MORE,
    "/": "slash",
}


class Command(NamedTuple):
    key: str
    shown: str  # the key as it is labelled; empty if there is none
    word: str
    meaning: str = ""


def unkeyed(action: str, word: str, meaning: str = "") -> Binding:
    """An action that has no letter of its own, and is found under More."""
    return Binding(_UNKEYED + "".join(filter(str.isalnum, action)), action, word, show=False, tooltip=meaning)


def shown_as(binding: Binding) -> str:
    key = binding.key
    if key.startswith(_UNKEYED):
        return ""
    return binding.key_display or _SHOWN.get(key, key if len(key) == 1 else key.title())


def _key_of(shown: str, bindings: Iterable[Binding]) -> str:
    """The key behind a label in the key bar."""
    known = {label: key for key, label in _SHOWN.items()} | {shown_as(one): one.key for one in bindings}
    return known.get(shown, shown.lower())


def key_bar(in_bar: Sequence[tuple[str, str]], bindings: Sequence[Binding], width: int) -> list[Button]:
    """Enter, More and Esc always have their place. The others get theirs in order, and the arrows last."""
    entries = {
        shown: key_buttons(
            shown, word, [ARROWS[one] for one in shown if one in ARROWS] or [_key_of(shown, bindings)]
        )
        for shown, word in in_bar
    }
    kept = set()
    for shown in sorted(entries, key=lambda one: {"Enter": -3, "*": -2, "Esc": -1, "↑↓": 1}.get(one, 0)):
        if (needed := width_of(entries[shown])) <= width:
            kept.add(shown)
            width -= needed
    return [button for shown, entry in entries.items() if shown in kept for button in entry]


def commands(in_bar: Sequence[tuple[str, str]], bindings: Sequence[Binding], typing: bool) -> list[Command]:
    """All that can be done now: what the key bar would show, the other actions, and then the arrows."""
    found = {one.key: Command(one.key, shown_as(one), one.description, one.tooltip) for one in bindings}
    first, arrows = [], []
    for shown, word in in_bar:
        if set(shown) <= set(ARROWS) and shown[1:]:
            continue
        key = _key_of(shown, bindings)
        own = found.pop(key, None)
        first.append(own if own and own.word == word else Command(key, shown, word))
    for arrow, key in ARROWS.items():
        if own := found.pop(key, None):
            arrows.append(Command(key, arrow, own.word if own.word and own.shown == arrow else key.title()))
    editing = [Command("backspace", "", "Erase")] * typing
    listed = [one for one in (*first, *found.values()) if one.word and one.key not in (MORE, "f1")]
    last = [one for one in listed if one.key in ("escape", "question_mark")]
    return [*(one for one in listed if one not in last), *editing, *last, *arrows]


def keypad_key(character: str, field: Input | None) -> str | None:
    """The key that a keypad's character stands for; None where it stands for itself."""
    if field is None:
        return _KEYPAD.get(character)
    if character not in "*+":
        return None
    untouched = field.selected_text == field.value
    if not untouched and any(map(str.isalpha, field.value)):  # there is a keyboard, and this is text
        return None
    is_sign = character == "+" and not field.value and field.has_class(NUMERIC, REQUIRED)
    return None if is_sign else _KEYPAD[character]
