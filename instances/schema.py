"""The JSON Schema of an instance or a plan, derived from its class."""

from typing import Any

import msgspec


def json_schema(kind: type[msgspec.Struct]) -> dict[str, Any]:
    schema = msgspec.json.schema(kind)
    definitions = schema["$defs"]
    top = definitions.pop(schema["$ref"].rpartition("/")[2])
    _allow_numbers_as_ids([top, definitions])
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "$defs": definitions}


def _allow_numbers_as_ids(part: Any) -> None:
    if isinstance(part, dict):
        if part.get("type") == "string" and "minLength" in part:
            part["type"] = ["string", "number"]
        part = list(part.values())
    if isinstance(part, list):
        for item in part:
            _allow_numbers_as_ids(item)
