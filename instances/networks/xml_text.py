"""XML text as a tree, with no entity expanded and nothing fetched."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cacheopt.errors import InputError


def parse_xml(text: str) -> Element:
    """Tags lose their namespace and are in lower case. Expat never loads an external document type."""
    if declared := re.search("<!(ENTITY|ATTLIST)", text):  # either lets a small file expand without bound
        line = text.count("\n", 0, declared.start()) + 1
        what = "an XML entity" if declared[1] == "ENTITY" else "default attributes"
        raise InputError(
            f"line {line} declares {what}, which cacheopt does not read. Write the text in place"
        )
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"is not valid XML: {error}. Check that it is complete") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root
