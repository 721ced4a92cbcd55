"""Streams through XML, without entities, and hands over the elements that a reader wants."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from fairviz.errors import FairvizError
from fairviz.io.limits import LIMITS, check_limit


@dataclass(slots=True)
class Element:
    """An element with its tag's prefix removed, so that every version's namespace is alike."""

    tag: str
    attributes: Mapping[str, str]
    line: int
    parent: "Element | None"
    children: "list[Element]" = field(default_factory=list)
    chunks: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.chunks)

    def find(self, tag: str) -> "Iterator[Element]":
        """The descendants with this tag."""
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.find(tag)

    def inherited(self, attribute: str) -> str:
        """The attribute of the nearest element around this one that has it."""
        outer = self.parent
        while outer is not None and attribute not in outer.attributes:
            outer = outer.parent
        return outer.attributes[attribute] if outer else ""


Handlers = Mapping[str, Callable[[Element], None]]


class _Walker(ContentHandler):
    def __init__(self, name: str, handlers: Handlers, parser: Any) -> None:
        super().__init__()
        self.top = self._current = Element("", {}, 0, None)
        self._name, self._handlers, self._parser = name, handlers, parser
        self._depth = self._held = 0

    def startElement(self, name: str, attrs: Any) -> None:
        self._depth += 1
        self._held += 1
        check_limit("levels of nesting", self._depth, self._name)
        check_limit("nodes", self._held, self._name)
        line = self._parser.getLineNumber()
        self._current = Element(name.rpartition(":")[2], dict(attrs.items()), line, self._current)

    def characters(self, content: str) -> None:
        # The line breaks between a million edges are not worth keeping.
        if not self._current.children and self._current.tag not in ("graph", "nodes", "edges"):
            self._current.chunks.append(content)

    def endElement(self, name: str) -> None:
        element = self._current
        self._current, self._depth = element.parent or self.top, self._depth - 1
        if handler := self._handlers.get(element.tag):
            self._held = 0
            handler(element)
        else:
            self._current.children.append(element)

    def skippedEntity(self, name: str) -> None:
        raise DefusedXmlException


def walk(name: str, text: str, root: str, handlers: Handlers) -> Element:
    """Call each tag's handler as its element ends. Returns the root with all other elements."""
    for what, opening in (("nodes", "<node "), ("edges", "<edge ")):
        if len(text) > LIMITS[what]:
            check_limit(what, text.count(opening), name)
    # An external DTD may be named, as in old files; the parser does not fetch it.
    parser = create_parser(forbid_entities=True, forbid_external=False)
    walker = _Walker(name, handlers, parser)
    parser.setContentHandler(walker)
    try:
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise FairvizError(
            f"{name}: the file uses XML entities of its own, which are never expanded. "
            "Write the values out and remove the <!DOCTYPE> part."
        ) from None
    except SAXParseException as error:
        raise FairvizError(
            f"{name}, line {error.getLineNumber()}: the XML is damaged or cut short "
            f"({error.getMessage()}). Correct it or export it again."
        ) from None
    if walker.top.children[:1] and walker.top.children[0].tag == root:
        return walker.top.children[0]
    raise FairvizError(f"{name}: the XML does not start with <{root}>. Export the graph again.")
