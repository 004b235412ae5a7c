"""Saving and resuming a solve. docs/long-runs.md describes the format."""

from __future__ import annotations

import collections
import hashlib
import json
import math
import os
import threading
import time
from typing import Any

from cutprice.ground.errors import InputError, InvalidSolution, UsageError
from cutprice.ground.json_values import plain, read_json, require_format
from cutprice.io import require_writable, write_atomically
from cutprice.model.component import blamed
from cutprice.model.nodes import Subproblem
from cutprice.model.problems import decoded
from cutprice.search.fingerprint import fingerprint
from cutprice.search.state import RunState

CHECKPOINT_FORMAT = 1
# Saving may take this share of the time, whatever the interval.
_TIME_SHARE = 0.05


def identity(run: RunState) -> str:
    """The hash of the problem, its options that are not at their defaults, and the instance."""
    problem = run.problem
    options = {
        name: getattr(problem, name)
        for name, option in problem.declared_options().items()
        if getattr(problem, name) != option.default
    }
    try:
        return fingerprint([problem.name, options, run.instance])
    except TypeError as error:
        raise UsageError(f"this instance cannot have a checkpoint: {error}") from None


class Checkpoint:
    """A file with one entry for the instance, and one for each part that it was reduced to."""

    def __init__(self, path: str, header: dict[str, Any], entries: Any, interval: float) -> None:
        self._path = path
        self._header = header
        self._entries: dict[str, Any] = entries
        self._runs: dict[str, RunState] = {}
        self._seen: collections.Counter[str] = collections.Counter()
        self._interval = self._pause = interval
        self._saved_at = self._frontier_at = time.perf_counter()
        self._keeps_proofs = True
        self._lock = threading.Lock()

    @classmethod
    def open(cls, path: str | os.PathLike[str], run: RunState, interval: float) -> Checkpoint:
        """Read the file if it exists. Raises InputError, and leaves it alone, if it is unfit."""
        name = os.fspath(path)
        header = {"format": CHECKPOINT_FORMAT, "problem": run.problem.name}
        header["instance"] = identity(run)
        entries = _read_entries(name, header) if os.path.exists(name) else {}
        require_writable(name)
        if entries:
            run.note(f"Resumed from the checkpoint {name}.")
        return cls(name, header, entries, interval)

    @property
    def due(self) -> bool:
        return time.perf_counter() - self._saved_at >= self._pause

    def wants_frontier(self) -> bool:
        """Whether a search should list what is open, and then save."""
        now = time.perf_counter()
        wanted = now - self._frontier_at >= self._pause
        if wanted:
            self._frontier_at = now
        return wanted

    def restore(self, run: RunState) -> None:
        """Give a run what was saved of it, and save it from now on."""
        hashed = identity(run)
        self._seen[hashed] += 1
        key = f"{hashed}:{self._seen[hashed]}"
        if entry := self._entries.get(key):
            try:
                _apply_entry(entry, run)
            except InvalidSolution as error:
                raise InputError(f"its solution does not hold: {error}", self._path) from None
        self._runs[key] = run

    def forget_proofs(self) -> None:
        """Save only solutions from now on."""
        self._keeps_proofs = False

    def save(self) -> None:
        with self._lock:
            began = time.perf_counter()
            self._entries |= {key: _entry(run) for key, run in list(self._runs.items())}
            for entry in () if self._keeps_proofs else self._entries.values():
                entry.update(bound=None, searches={}, memories={})
            entries = _compact(self._entries)
            head = _compact({**self._header, "checksum": _checksum(entries)})
            write_atomically(self._path, f'{head[:-1]},"entries":{entries}}}\n')
            self._saved_at = time.perf_counter()
            if self._interval:
                self._pause = max(self._interval, (self._saved_at - began) / _TIME_SHARE)


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _read_entries(name: str, header: dict[str, Any]) -> Any:
    try:
        saved = read_json(name)
        require_format(saved, "checkpoint", CHECKPOINT_FORMAT)
    except InputError as error:
        raise InputError(f"this checkpoint {error.cause}", name, error.line) from None
    if "entries" not in saved:
        raise InputError("is not a checkpoint: it has no entries", name)
    if saved.get("checksum") != _checksum(json.dumps(saved["entries"], separators=(",", ":"))):
        raise InputError("this checkpoint is damaged: its checksum does not match", name)
    if saved.get("problem") != header["problem"]:
        cause = f"this checkpoint is for {saved.get('problem')}, not {header['problem']}"
        raise InputError(cause, name)
    if saved.get("instance") != header["instance"]:
        cause = "this checkpoint is for another instance, or other options of the problem"
        raise InputError(cause, name)
    return saved["entries"]


def _entry(run: RunState) -> dict[str, Any]:
    # What is open was pruned with some incumbent, so it is read before the incumbent is.
    searches = {key: _search_entry(*search) for key, search in list(run.open.items())}
    bound = run.bounds.dual
    solution = None
    if run.bounds.has_incumbent:
        with blamed(run.problem):
            solution = plain(run.problem.encode(run.instance, run.bounds.incumbent))
    with blamed(run.method):
        memories = {name: plain(state()) for name, state in list(run.memories.items())}
    return {
        "solution": solution,
        "bound": plain(bound),
        # A proof of infeasibility is made again, with its certificate.
        "searches": {} if run.infeasible else searches,
        "memories": {**run.recalled, **memories},
    }


def _search_entry(subproblems: list[Subproblem], settled: float) -> dict[str, Any]:
    """Subproblems share most of their paths, so the steps of tuples are stored once."""
    number: dict[int, int] = {}
    steps: list[Any] = []

    def stored(step: Any) -> int:
        if id(step) not in number:
            number[id(step)] = len(steps)
            steps.append(plain(step))
        return number[id(step)]

    listed = [
        {"bound": plain(part.bound), "path": [stored(step) for step in part.decisions]}
        if isinstance(part.decisions, tuple)
        else {"bound": plain(part.bound), "decisions": plain(part.decisions)}
        for part in subproblems
    ]
    return {"steps": steps, "open": listed, "settled": plain(settled)}


def _apply_entry(entry: dict[str, Any], run: RunState) -> None:
    if entry["solution"] is not None:
        run.submit(decoded(run.problem, run.instance, entry["solution"])[0])
    if entry["bound"] is not None:
        run.raise_bound(entry["bound"])
    run.recalled = entry["memories"]
    for key, search in entry["searches"].items():
        steps = search["steps"]
        subproblems = [
            Subproblem(
                tuple(steps[k] for k in part["path"]) if "path" in part else part["decisions"],
                part["bound"],
            )
            for part in search["open"]
        ]
        settled = search["settled"]
        run.open[key] = (subproblems, math.inf if settled is None else settled)
