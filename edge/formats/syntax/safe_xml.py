"""XML without entities, within the limits on nesting and size, and with line numbers for messages."""

import re
from collections.abc import Iterator
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from edge.errors import InkmatchError
from edge.formats.limits import MAX_COLUMNS, MAX_NESTING, check_limit

_ROW_DEPTH = 3  # worksheet, sheetData, row


class Node:
    """An element. Names are without their namespace, which writers get wrong."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag, self.attributes, self.line = tag, attributes, line
        self.children: list[Node] = []
        self.text = ""

    @property
    def where(self) -> str:
        return f"line {self.line}"

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def all(self, *tags: str) -> Iterator["Node"]:
        """The elements with one of these tags at any depth, but not those inside another such."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.all(*tags)

    def first(self, *tags: str) -> "Node":
        """The first of them, or an empty element."""
        return next(self.all(*tags), Node("", {}, self.line))


class _Counter:
    """A parser's target that only holds the document to the limits."""

    def __init__(self, most_elements: int, most_in_a_row: int) -> None:
        self._most, self._most_in_a_row = most_elements, most_in_a_row
        self._elements = self._depth = self._row_start = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._elements += 1
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise InkmatchError(f"its XML nests deeper than the limit of {MAX_NESTING}. Export it again.")
        check_limit(self._elements, self._most, "XML elements")
        if self._depth <= _ROW_DEPTH:
            self._row_start = self._elements
        check_limit(self._elements - self._row_start, self._most_in_a_row, "XML elements in a row")

    def end(self, tag: str) -> None:
        self._depth -= 1

    def close(self) -> None:
        pass


class _Builder(_Counter):
    def __init__(self, most_elements: int) -> None:
        super().__init__(most_elements, most_elements)
        self.document = Node("", {}, 1)
        self._open: list[tuple[Node, list[str]]] = [(self.document, [])]
        self._short: dict[str, str] = {}
        self.parser = DefusedXMLParser(target=self, forbid_dtd=False)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        super().start(tag, attributes)
        name = self._short.setdefault(tag, tag.rpartition("}")[2])
        node = Node(name, attributes, self.parser.parser.CurrentLineNumber)
        self._open[-1][0].children.append(node)
        self._open.append((node, []))

    def data(self, text: str) -> None:
        self._open[-1][1].append(text)

    def end(self, tag: str) -> None:
        super().end(tag)
        node, texts = self._open.pop()
        node.text = "".join(texts).strip()


def parse(text: str, most_elements: int) -> Node:
    """The document, whose only child is the root element."""
    builder = _Builder(most_elements)
    _feed(builder.parser, text, most_elements)
    return builder.document


def check(data: bytes, most_elements: int) -> None:
    """Refuses a part of a workbook that openpyxl, which holds a whole row in memory, should not be given."""
    _feed(DefusedXMLParser(target=_Counter(most_elements, 4 * MAX_COLUMNS)), data, most_elements)


def _feed(parser: DefusedXMLParser, data: str | bytes, most_elements: int) -> None:
    # Counting characters refuses the worst at once, and before the parser gathers a tag's attributes.
    text = data if isinstance(data, str) else data.decode("latin-1")
    check_limit(text.count("<") // 2 - 1, most_elements, "XML elements")
    for long_tag in re.finditer("<[^<]{20000,}+", text):
        check_limit(long_tag[0].count("="), 1000, "attributes in an XML element")
    # A default for an attribute is copied into every element, much as an entity is.
    parser.parser.AttlistDeclHandler = _refuse_declaration
    try:
        parser.feed(data)
        parser.close()
    except DefusedXmlException:
        _refuse_declaration()
    except ParseError as error:
        raise InkmatchError(
            f"line {error.position[0]}: damaged XML ({ErrorString(error.code)}). Copy or export it again."
        ) from None


def _refuse_declaration(*_: object) -> None:
    raise InkmatchError("it declares XML entities or defaults, which are never expanded. Remove its DOCTYPE.")
