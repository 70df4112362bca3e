"""XML text as a tree, with no entity expanded and nothing fetched."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cacheopt.errors import InputError


def parse_xml(text: str) -> Element:
    """Tags lose their namespace and are in lower case. Expat never loads an external document type."""
    if "<!ENTITY" in text:
        line = text.count("\n", 0, text.index("<!ENTITY")) + 1
        raise InputError(f"line {line} declares an XML entity, which is not read. Write its text in place")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"is not valid XML: {error}. Check that it is complete") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root
