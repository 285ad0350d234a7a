"""An exhibit is one kind of figure that a lesson can ask for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pages.ui.hosting.compute import Work
from pages.ui.kit.fields import Field
from pages.ui.live.scene import Scene, Values

T = TypeVar("T")
GHOST_OPACITY = 0.35


@dataclass(frozen=True, eq=False)
class Viewing(Generic[T]):
    """What there is to draw: the present case, and the earlier ones that stay as ghosts."""

    work: Work
    settings: Values
    now: T
    ghosts: Mapping[str, T]  # by what differs
    show: Sequence[str]
    drag: Callable[..., dict[str, Any] | None]  # a handle for the step's point, given where it is


@dataclass(frozen=True)
class Exhibit(Generic[T]):
    fields: Callable[[], Mapping[str, Field]]
    measure: Callable[[Work, Values], T]
    reading: Callable[[T], str]  # one line of HTML
    draw: Callable[[Viewing[T]], Scene]
    link: Callable[[Values, T], tuple[str, dict[str, str]] | None] | None = (
        None  # a page and its query
    )
    quick: bool = True  # enough to follow a drag
