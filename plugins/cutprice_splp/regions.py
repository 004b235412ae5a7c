"""Splitting an instance into regions that share no useful pair.

One tree over all of them would have about the product of their own trees' sizes.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import cutprice
from cutprice_splp.cancellation import cancels
from cutprice_splp.instance import Instance, Plan
from cutprice_splp.site_lists import Core


@cutprice.kernel
def _label_regions(core: Core, parent: np.ndarray) -> None:
    """Union-find over each client's sites; `parent` ends as the lowest site of each region."""
    for j in range(core.size[1]):
        own = -1
        for k in range(core.start[j], core.start[j + 1]):
            root = int(core.site[k])
            while parent[root] != root:
                parent[root] = parent[parent[root]]
                root = parent[root]
            if own >= 0:
                own, root = max(own, root), min(own, root)
                parent[own] = root
            own = root
    for i in range(core.size[0]):
        parent[i] = parent[parent[i]]


class Regions(cutprice.Reduction):
    """Solves apart the groups of sites that compete for no client."""

    name = "regions"
    problem = "splp"
    priority = 5

    def reduce(self, instance: Instance) -> cutprice.Reduced | None:
        if instance.unservable or cancels(instance):
            return None
        core, region = instance.core, np.arange(len(instance.sites))
        _label_regions(core, region)
        sizes = np.bincount(region)
        if np.count_nonzero(sizes > 1) < 2:
            return None
        # A lone site is decided by pegging, and need not have a client, so it joins any region.
        region[sizes[region] == 1] = np.argmax(sizes > 1)
        of_client = region[core.site[core.start[:-1]]]
        groups = [(region == name, of_client == name) for name in np.unique(region)]
        members = [np.flatnonzero(sites) for sites, _ in groups]

        def lift(plans: Sequence[Plan]) -> Plan:
            opened = [sites[plan.open] for sites, plan in zip(members, plans, strict=True)]
            return instance.plan(np.concatenate(opened))

        return cutprice.Reduced([_part(instance, *group) for group in groups], lift)


def _part(instance: Instance, sites: np.ndarray, clients: np.ndarray) -> Instance:
    return Instance(
        instance.fixed[sites],
        instance.costs[np.ix_(sites, clients)],
        tuple(instance.sites[i] for i in np.flatnonzero(sites)),
        tuple(instance.clients[j] for j in np.flatnonzero(clients)),
    )
