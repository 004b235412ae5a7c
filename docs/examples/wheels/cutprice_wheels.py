"""Bicycle wheel inequalities, for every problem that exposes a cut cone.

For two hubs s, t and a closed walk W of five steps on the other points:
d(s, t) + sum of d over W's steps <= sum over W's points i of d(s, i) + d(t, i).
"""

import numpy as np

import cutprice
from cutprice_cutcone import CutCone


class BicycleWheels(cutprice.Separator):
    """The most violated wheel for some pairs of hubs."""

    name = "bicycle-wheel"
    space = CutCone
    delayed = True
    hubs = cutprice.Option(50, "Pairs of hubs tried in one round.", minimum=1)

    def separate(self, space, point):
        first, second = space.pairs.T
        index = np.full((space.n, space.n), -1)
        index[first, second] = index[second, first] = np.arange(space.size)
        for axle in self.scan.order(space.size)[: self.hubs]:
            self.scan.advance(1)
            s, t = space.pairs[axle]
            rim = np.flatnonzero((index[s] >= 0) & (index[t] >= 0))
            if len(rim) < 5:
                continue
            steps, spokes = index[np.ix_(rim, rim)], point[index[s, rim]] + point[index[t, rim]]
            slack = np.where(steps >= 0, (spokes[:, None] + spokes) / 2 - point[steps], np.inf)
            walk, length = shortest_closed_walk(slack, 5)
            if length < point[axle]:
                on_walk = steps[walk, np.roll(walk, 1)]
                pairs = [axle, *on_walk, *index[s, rim[walk]], *index[t, rim[walk]]]
                yield cutprice.Inequality(pairs, [1] * 6 + [-1] * 10, upper=0)


def shortest_closed_walk(lengths, steps):
    tables = [lengths]
    for _ in range(steps - 1):
        tables.append((tables[-1][:, :, None] + lengths).min(axis=1))
    walk = [int(tables[-1].diagonal().argmin())]
    for table in tables[-2::-1]:
        walk.append(int((table[walk[0]] + lengths[:, walk[-1]]).argmin()))
    return np.array(walk), tables[-1].diagonal().min()


@cutprice.hookimpl
def cutprice_separators():
    return [BicycleWheels()]
