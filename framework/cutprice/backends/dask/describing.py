"""Putting a search into a form that a worker with no shared files can rebuild."""

from __future__ import annotations

import uuid
from typing import Any

from cutprice.backends.dask import tasks
from cutprice.ground.errors import UsageError
from cutprice.model.component import applies
from cutprice.search.effort import Effort
from cutprice.search.trees import Tree


def pickled(value: Any) -> bytes:
    import cloudpickle

    try:
        return cloudpickle.dumps(value)
    except Exception as error:
        raise UsageError(f"this solve cannot be sent to workers: {error}") from error


def describe(effort: Effort, tree: Tree) -> tasks.Description:
    context, settings, problem = effort.context, effort.settings, effort.problem.name
    registry = context.registry
    needed = [
        name
        for name in registry.installed
        if any(
            (one.name == problem if one.kind == "problem" else applies(one.problem, problem))
            and (one.kind in ("problem", "method", "constraint handler") or _has_run(effort, one))
            for one in registry.plugins[name]
        )
    ]
    payload = (effort.instance, settings.options, settings.enable, settings.disable, registry.extra)
    return tasks.Description(
        uuid.uuid4().hex,
        tuple(needed),
        problem,
        effort.method.name,
        f"{effort.method.name}:{effort.searches_begun}",
        tree.identity,
        context.seed,
        context.threads,
        effort.epsilon,
        pickled(payload),
    )


def _has_run(effort: Effort, component: Any) -> bool:
    return (component.kind, component.name) in effort.context.tallies
