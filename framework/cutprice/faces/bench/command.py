"""`cutprice bench`: do what is missing, saving each run at once, then write the reports."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Sequence
from pathlib import Path

from cutprice.calls.display.text import number
from cutprice.calls.request import Request
from cutprice.calls.result import Result
from cutprice.faces.bench import dispatch, report, tables
from cutprice.faces.bench.rows import Row, against_known_value, judged_rows
from cutprice.faces.bench.suite import Case, Suite, load_suite
from cutprice.faces.bench.supervision import Outcome
from cutprice.faces.cli import terminal
from cutprice.faces.cli.terminal import Exit
from cutprice.ground.errors import InputError, UsageError
from cutprice.ground.json_values import read_json
from cutprice.io import require_writable, write_atomically

_TABLE, _CSV, _REPORT = "table.md", "results.csv", "report.html"


def run_suite(
    path: str,
    output: str | None,
    only: Sequence[str],
    time_limit: float | None,
    fresh: bool,
    workers: int | None,
    scheduler: str | None,
) -> Exit:
    Request(time_limit=time_limit, workers=workers, scheduler=scheduler)  # checks these flags
    suite = load_suite(path, only, time_limit)
    folder = Path(output or Path("bench-results", Path(path).stem))
    _prepare(folder)
    for warning in suite.warnings:
        terminal.say("warning", warning)
    cases = {case.key: case for case in suite.cases}
    if fresh:
        for key in cases:  # or an interrupted fresh start would resume with stale runs
            _record_path(folder, key).unlink(missing_ok=True)
    outcomes = {key: saved for key in cases if (saved := _recall(_record_path(folder, key)))}
    if outcomes:
        terminal.say("note", f"resuming: {len(outcomes)} of {len(cases)} runs are in {folder}")
    interrupted = False
    try:
        _run_missing(cases, outcomes, folder, workers, scheduler)
    except KeyboardInterrupt:
        interrupted = True
        terminal.say("note", "stopped; the same command goes on from here")
    rows = judged_rows(suite.cases, outcomes)
    _publish(suite, rows, folder)
    if interrupted:
        return Exit.INTERRUPTED
    faulty = any(row.flags or row.status in ("failed", "hung") for row in rows)
    return Exit.FAULT if faulty else Exit.DONE


def _prepare(folder: Path) -> None:
    try:
        (folder / "runs").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {(error.strerror or '').lower()}") from None
    for path in (folder / _TABLE, folder / _CSV, folder / _REPORT, _record_path(folder, "probe")):
        require_writable(path)


def _record_path(folder: Path, key: str) -> Path:
    return folder / "runs" / f"{key}.json"


def _recall(path: Path) -> Outcome | None:
    """A saved outcome, unless it is damaged or the run deserves another try."""
    try:
        outcome = read_json(path)["outcome"]
        if outcome["status"] not in ("memory_limit", "hung"):
            Result.from_dict(outcome["result"])
    except (InputError, KeyError, TypeError):
        return None
    return None if outcome["status"] == "interrupted" else outcome


def _run_missing(
    cases: dict[str, Case],
    outcomes: dict[str, Outcome],
    folder: Path,
    workers: int | None,
    scheduler: str | None,
) -> None:
    missing = [case for key, case in cases.items() if key not in outcomes]
    line, began = terminal.StatusLine(), time.monotonic()

    def tick(running: Sequence[Case]) -> None:
        names = ", ".join(map(_title, running))
        line.update(f"{len(outcomes)}/{len(cases)} done  {time.monotonic() - began:.0f} s  {names}")

    if missing and (workers or scheduler):
        finished = dispatch.run_on_cluster(missing, tick, workers, scheduler)
    else:
        finished = dispatch.run_here(missing, tick)
    with line, contextlib.closing(finished):
        for case, outcome in finished:
            record = {"format": 1, "order": case.order(), "outcome": outcome}
            write_atomically(_record_path(folder, case.key), json.dumps(record) + "\n")
            outcomes[case.key] = outcome
            terminal.say(f"{len(outcomes)}/{len(cases)}", _verdict(Row(case, outcome)))


def _title(case: Case) -> str:
    seed = case.keywords["seed"]
    return f"{case.instance.name} ({case.setting}{f', seed {seed}' if seed else ''})"


def _verdict(row: Row) -> str:
    if not row.has_result:
        return f"{_title(row.case)}: {row.status}: {row.remark}"
    value = row.get("bound" if row.status == "bound_only" else "objective")
    wrong = "".join(f"; WRONG: {flag}" for flag in against_known_value(row))
    return f"{_title(row.case)}: {row.status} {number(value)} in {row.get('seconds'):.2f} s{wrong}"


def _publish(suite: Suite, rows: list[Row], folder: Path) -> None:
    shown = tables.tables(suite, rows)
    markdown = [f"# {tables.escape_markdown(suite.title)}", *(one.as_markdown() for one in shown)]
    write_atomically(folder / _TABLE, "\n\n".join(markdown) + "\n")
    write_atomically(folder / _CSV, tables.as_csv(suite, rows))
    write_atomically(folder / _REPORT, report.as_html(suite, rows))
    where = f"Wrote {_TABLE}, {_CSV} and {_REPORT} to {folder}"
    terminal.show("\n\n".join([*(table.as_text() for table in shown), where]))
