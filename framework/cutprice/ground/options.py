"""Typed, documented options, declared as class attributes."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from typing import Any, Generic, Self, TypeVar, overload

from cutprice.ground.errors import UsageError, suggest

Value = TypeVar("Value", bool, int, float, str)

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


class Option(Generic[Value]):
    """A setting of a component. Its type is that of the default; `self.NAME` reads its value."""

    def __init__(
        self,
        default: Value,
        help: str,
        *,
        choices: Sequence[str] = (),
        minimum: float | None = None,
        maximum: float | None = None,
    ) -> None:
        self.default: Value = default
        self.help = help
        self.choices = tuple(choices)
        self.minimum = minimum
        self.maximum = maximum
        self.name = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type) -> Value: ...
    def __get__(self, instance: object, owner: type) -> Any:
        return self if instance is None else instance.__dict__.get(self.name, self.default)

    def __set__(self, instance: object, value: Value) -> None:
        instance.__dict__[self.name] = self.parse(value)

    def parse(self, value: object, key: str | None = None) -> Value:
        """Convert text or a Python value. Raises UsageError, naming `key`, if it does not fit."""
        key = key or self.name
        parsed = self._convert(value, key)
        if self.choices and parsed not in self.choices:
            raise UsageError(f"{key} cannot be '{value}'. {suggest(str(value), self.choices)}")
        if self.minimum is not None and parsed < self.minimum:
            raise UsageError(f"{key} must be at least {self.minimum:g}, not {value}")
        if self.maximum is not None and parsed > self.maximum:
            raise UsageError(f"{key} must be at most {self.maximum:g}, not {value}")
        return parsed

    def _convert(self, value: object, key: str) -> Any:
        if isinstance(self.default, str):
            return str(value)
        if isinstance(self.default, bool):
            if str(value).lower() not in _TRUTH:
                raise UsageError(f"{key} must be true or false, not '{value}'")
            return _TRUTH[str(value).lower()]
        whole = isinstance(self.default, int)
        if whole and isinstance(value, numbers.Integral):
            return int(value)
        try:
            number = float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number) or (whole and not number.is_integer()):
            raise UsageError(f"{key} must be a {'whole ' if whole else ''}number, not '{value}'")
        return int(number) if whole else number


class Configurable:
    """Anything with a name and options. Keywords of the constructor set the options."""

    name: str = ""

    def __init_subclass__(cls) -> None:
        # `max_cuts = 50` in a subclass changes the default and stays a documented option.
        for base in cls.__mro__[1:]:
            for name, option in vars(base).items():
                override = vars(cls).get(name, option)
                if isinstance(option, Option) and not isinstance(override, Option):
                    changed = Option(
                        option.parse(override),
                        option.help,
                        choices=option.choices,
                        minimum=option.minimum,
                        maximum=option.maximum,
                    )
                    changed.name = name
                    setattr(cls, name, changed)

    def __init__(self, **options: object) -> None:
        declared = self.declared_options() if options else {}
        for key, value in options.items():
            if key not in declared:
                raise UsageError(f"{self.name} has no option '{key}'. {suggest(key, declared)}")
            setattr(self, key, value)

    @classmethod
    def declared_options(cls) -> dict[str, Option[Any]]:
        """The options of this class and its bases, by name."""
        return {
            name: option
            for base in reversed(cls.__mro__)
            for name, option in vars(base).items()
            if isinstance(option, Option)
        }

    @property
    def description(self) -> str:
        """The first line of the class's docstring."""
        return (type(self).__doc__ or "").strip().partition("\n")[0]
