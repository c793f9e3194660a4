"""What a sheet holds beside the values that calamine gives. Rows and columns count from 0."""

from dataclasses import dataclass, field

Place = tuple[int, int]


@dataclass
class Marks:
    errors: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
