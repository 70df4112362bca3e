"""From plain data to typed records, with messages that name the place and the mend."""

import functools
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from cacheopt.errors import InputError, shown, suggestion

T = TypeVar("T")

_type_info: Callable[[Any], inspect.Type] = functools.cache(inspect.type_info)


def parse(kind: type[T], data: object) -> T:
    """Clean data takes msgspec's fast path. The rest is walked once, to mend it or to say what is wrong."""
    if not isinstance(data, msgspec.Struct):  # one that was constructed directly has never been checked
        try:
            return msgspec.convert(data, kind)
        except msgspec.ValidationError:
            pass
    try:
        return msgspec.convert(_tidied(data, _type_info(kind), ""), kind)
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("`$.", "`")) from None


def _tidied(value: Any, wanted: inspect.Type, place: str) -> Any:
    match wanted:
        case inspect.StrType():
            return _text(value, wanted, place)
        case inspect.IntType() | inspect.FloatType():
            return _number(value, wanted, place)
        case inspect.StructType():
            return _record(value, wanted, place)
        case inspect.VarTupleType() | inspect.ListType():
            items = _items(value, place)
            return [_tidied(item, wanted.item_type, f"{place}[{i}]") for i, item in enumerate(items)]
        case inspect.UnionType(types=(only, inspect.NoneType())):
            return None if value is None else _tidied(value, only, place)
        case inspect.UnionType(types=(inspect.IntType(), real, inspect.NoneType())) if value is not None:
            number = _tidied(value, real, place)
            return int(value) if isinstance(value, numbers.Integral) else number
        case inspect.Metadata():
            return _tidied(value, wanted.type, place)
        case inspect.BoolType() if not isinstance(value, bool):
            raise _wrong(place, "true or false", value)
        case inspect.LiteralType() if value not in wanted.values:
            raise _wrong(place, " or ".join(map(repr, wanted.values)), value)
    return value


def _text(value: Any, wanted: inspect.StrType, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real) or value != value:
        raise _wrong(place, "text", value)
    if value == "" and wanted.min_length:
        raise InputError(f"{place} is empty. Give it a name")
    return str(value)


def _number(value: Any, wanted: inspect.IntType | inspect.FloatType, place: str) -> float:
    whole = isinstance(wanted, inspect.IntType)
    noun = "a whole number" if whole else "a number"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise _wrong(place, noun + (" without quotes" if isinstance(value, str) else ""), value)
    number: Any = value.item() if hasattr(value, "item") else value
    if wanted.ge is not None and not number >= wanted.ge:
        raise _wrong(place, f"{noun} of at least {wanted.ge:g}", number)
    if wanted.gt is not None and not number > wanted.gt:
        raise _wrong(place, f"{noun} above {wanted.gt:g}", number)
    if not abs(number) <= 1e300 or (wanted.le is not None and not number <= wanted.le):
        raise _wrong(place, f"{noun} of at most {wanted.le or 1e300:.16g}", number)
    if whole and number != int(number):
        raise _wrong(place, noun, number)
    return int(number) if whole else float(number)


def _items(value: Any, place: str) -> Iterable[Any]:
    if hasattr(value, "columns"):  # a DataFrame
        return list(value.to_dict("records"))
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise _wrong(place, "a list", value)
    return value


def _record(value: Any, wanted: inspect.StructType, place: str) -> dict[str, Any]:
    if isinstance(value, msgspec.Struct):
        value = msgspec.structs.asdict(value)
    fields = {field.encode_name: field for field in wanted.fields}
    if not isinstance(value, Mapping):
        raise _wrong(place or "the content", f"an object with the keys {', '.join(fields)}", value)
    inside, prefix = (f" in {place}", f"{place}.") if place else ("", "")
    for key in value:
        if key not in fields and key != wanted.tag_field:
            raise InputError(f"unknown key {shown(key)}{inside}. {suggestion(str(key), fields)}")
    for key, field in fields.items():
        if field.required and key not in value:
            raise InputError(f"the key {key!r} is missing{inside}. Add it")
    return {
        key: _tidied(item, fields[key].type, prefix + key) for key, item in value.items() if key in fields
    }


def _wrong(place: str, expected: str, value: object) -> InputError:
    return InputError(f"{place} must be {expected}, not {shown(value)}")
