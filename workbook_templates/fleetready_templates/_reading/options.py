"""What a user may say to settle how a file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

DecimalMark: TypeAlias = Literal["point", "comma"]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class ReadOptions:
    sheet: str | None = None
    # A heading or column letter by field key; "" means that no column is that field.
    columns: Mapping[str, str] = field(default_factory=dict)
    skip_invalid: bool = False
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None


NO_OPTIONS = ReadOptions()
