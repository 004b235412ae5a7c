"""What all components share: a name, options, an order, and where they apply."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from cutprice.ground.errors import CutpriceError, InvalidSolution, PluginError
from cutprice.ground.options import Configurable, Option

if TYPE_CHECKING:
    from cutprice.search.run import Run


class Component(Configurable):
    """Anything that a hook returns. The first line of its docstring is its description.

    `problem` and `method` limit it to some problems or methods, by name; None means all.
    """

    kind: ClassVar[str] = "component"
    problem: str | tuple[str, ...] | None = None
    method: str | tuple[str, ...] | None = None


class Worker(Component):
    """A component that works inside a solve. Each space gets its own copy, so it may keep state.

    One whose `default` is False runs only on `--with NAME`, or where a formulation enables it.
    One that is `required` cannot be switched off.
    """

    default: bool = True
    required: bool = False
    priority = Option(0, "Components of one kind run from the highest priority down.")

    @property
    def run(self) -> Run:
        """The solve that this component works in; an idle one with seed 0 outside any solve."""
        if "_run" not in self.__dict__:
            from cutprice.search.effort import Effort

            self.run = Effort.idle().run
        return self.__dict__["_run"]

    @run.setter
    def run(self, run: Run) -> None:
        self.__dict__["_run"] = run


def applies(names: str | tuple[str, ...] | None, name: str) -> bool:
    """Whether a component's `problem` or `method` attribute admits `name`."""
    return names is None or name in ((names,) if isinstance(names, str) else names)


@contextlib.contextmanager
def blamed(component: Component) -> Iterator[None]:
    """Turn an unexpected exception into a PluginError that names the component."""
    try:
        yield
    except InvalidSolution as error:
        message = f"{component.kind} '{component.name}' gave an invalid solution: {error}"
        raise PluginError(message) from error
    except CutpriceError:
        raise
    except Exception as error:
        message = f"{component.kind} '{component.name}' failed: {type(error).__name__}: {error}"
        raise PluginError(message) from error


def overrides(component: object, base: type, method: str) -> bool:
    """Whether the component has its own version of an optional method."""
    return getattr(type(component), method) is not getattr(base, method)
