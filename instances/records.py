"""What the instances and plans of all problems are made of."""

from typing import Annotated, Any

import msgspec
from numpy.typing import ArrayLike

from cacheopt.saving import FORMAT_VERSION, PathLike, as_plain_data, save_json
from cacheopt.tables import counted

Id = Annotated[str, msgspec.Meta(min_length=1)]
Cost = Annotated[float, msgspec.Meta(ge=0, le=1e100)]  # far enough below overflow to add and multiply
Coordinate = Annotated[float, msgspec.Meta(ge=-1e100, le=1e100)]
Time = Annotated[int, msgspec.Meta(ge=0, le=2**53)]  # a float holds each such number exactly
Count = Annotated[int, msgspec.Meta(ge=1, le=2**53)]


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """One entry of a list in an instance or a plan."""


class Edge(Record, frozen=True):
    source: Id
    target: Id
    cost: Cost


class Plan(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Decisions, never a cost: the checker prices them."""

    def to_dict(self) -> dict[str, Any]:
        return as_plain_data(self)


class Instance(
    msgspec.Struct,
    frozen=True,
    kw_only=True,
    dict=True,
    tag_field="problem",
    forbid_unknown_fields=True,
    omit_defaults=True,
):
    """A problem's class adds its fields, sets `tag` to the problem's name and overrides what it needs."""

    format_version: int = FORMAT_VERSION
    name: str = ""
    description: str = ""

    @property
    def problem(self) -> str:
        return str(self.__struct_config__.tag)

    def validate(self) -> None:
        """Raise InputError for what the types of the fields cannot rule out."""

    def infeasibility(self) -> str | None:
        """Why there is no plan, where that is simple to tell."""
        return None

    def prices(self) -> ArrayLike:
        """Numbers of which every plan's cost is a sum of whole multiples. Empty if there are none such."""
        return ()

    def is_tiny(self) -> bool:
        """Whether plain Python solves it in a moment, so that it need not wait for the compiler."""
        return False

    def summary(self) -> str:
        """Its size in a few words."""
        lists = {
            key: value for key, value in msgspec.structs.asdict(self).items() if isinstance(value, tuple)
        }
        return ", ".join(counted(len(items), key.replace("_", " ")) for key, items in lists.items() if items)

    def to_dict(self) -> dict[str, Any]:
        head = {"problem": self.problem, "format_version": self.format_version}
        texts = {key: text for key in ("name", "description") if (text := getattr(self, key))}
        return head | texts | as_plain_data(self)

    def save(self, path: PathLike) -> None:
        save_json(self.to_dict(), path)

    def __repr__(self) -> str:
        return f"<{self.problem} instance{f' {self.name!r}' if self.name else ''}: {self.summary()}>"
