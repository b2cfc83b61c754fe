"""XML, parsed without expanding entities."""

from __future__ import annotations

from xml.parsers import expat

from ..messages import tr
from .document import Document


def new_parser() -> expat.XMLParserType:
    return expat.ParserCreate(namespace_separator=" ")


def parse(document: Document, parser: expat.XMLParserType) -> None:
    def refuse_entity(*declaration: object) -> None:
        raise document.error(tr("it declares XML entities, which are not expanded."), parser.CurrentLineNumber)

    parser.EntityDeclHandler = refuse_entity
    with document.open() as stream:
        try:
            while block := stream.read(1 << 20):
                parser.Parse(block)
                document.tick()
            parser.Parse(b"", True)
        except (expat.ExpatError, LookupError, ValueError):  # The last two are for unknown encodings.
            raise document.error(tr("the XML is damaged or cut short."), parser.CurrentLineNumber) from None
