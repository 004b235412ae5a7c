"""What all components share: a name, options, an order, and where they apply."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, ClassVar

from cutprice.ground.errors import CutpriceError, InvalidSolution, PluginError
from cutprice.ground.options import Configurable, Option

if TYPE_CHECKING:
    from cutprice.model.run import Run


class Component(Configurable):
    """Anything that a hook returns. The first line of its docstring is its description.

    `problem` and `method` limit it to some problems or methods, by name; None means all.
    """

    kind: ClassVar[str] = "component"
    problem: str | tuple[str, ...] | None = None
    method: str | tuple[str, ...] | None = None


class RunComponent(Component):
    """A component that works inside a solve. Each space gets its own copy, so it may keep state.

    One whose `default` is False runs only on `--with NAME`, or where a formulation enables it.
    One that is `always_on` cannot be switched off.
    """

    default: bool = True
    always_on: bool = False
    priority = Option(0, "Components of one kind run from the highest priority down.")

    @property
    def run(self) -> Run:
        """The solve that this component works in; an idle one with seed 0 outside any solve."""
        if "_run" not in self.__dict__:
            self.run = _idle["run"]()
        return self.__dict__["_run"]

    @run.setter
    def run(self, run: Run) -> None:
        self.__dict__["_run"] = run


_idle: dict[str, Callable[[], Run]] = {}


def use_outside_solves(make_run: Callable[[], Run]) -> None:
    """Give components their idle run, which only a higher floor can make."""
    _idle["run"] = make_run


def applies(names: str | tuple[str, ...] | None, name: str) -> bool:
    """Whether a component's `problem` or `method` attribute admits `name`."""
    return names is None or name in ((names,) if isinstance(names, str) else names)


def blame(component: Component, error: BaseException | None) -> None:
    """Raise a PluginError that names the component in place of an unexpected exception."""
    who = f"{component.kind} '{component.name}'"
    if isinstance(error, InvalidSolution):
        raise PluginError(f"{who} gave an invalid solution: {error}") from error
    if isinstance(error, Exception) and not isinstance(error, CutpriceError):
        raise PluginError(f"{who} failed: {type(error).__name__}: {error}") from error


@contextlib.contextmanager
def blamed(component: Component) -> Iterator[None]:
    """`blame` the component for what a block raises."""
    try:
        yield
    except Exception as error:
        blame(component, error)
        raise


def overrides(component: object, base: type, method: str) -> bool:
    """Whether the component has its own version of an optional method."""
    return getattr(type(component), method) is not getattr(base, method)
