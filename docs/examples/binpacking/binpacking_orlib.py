"""OR-Library's bin-packing files."""

import numpy as np
from cutprice_binpacking import Items

import cutprice

MAX_CAPACITY = 10**5


class OrLibrary(cutprice.Reader):
    """A count, then for each instance a name, `capacity items best`, and the sizes."""

    name = "orlib-bins"
    reads = "binpacking"
    instance = cutprice.Option(1, "Which instance of the file to solve.", minimum=1)

    def detect(self, source):
        lines = [text for _, (_, text) in zip(range(2), source.lines(), strict=False)]
        return 0.9 if len(lines) == 2 and lines[1].strip()[:1].isalpha() else 0.0

    def read(self, source):
        tokens, found = source.tokens(), []
        for _ in range(tokens.integer("the number of instances", 1)):
            name, capacity = tokens.word("a name"), tokens.number("the capacity", 1, MAX_CAPACITY)
            count, _ = tokens.integer("the number of items", 0), tokens.number("the best count")
            found.append(
                (name, tokens.line, capacity, tokens.numbers(count, "a size", 0, capacity))
            )
        tokens.finish()
        if self.instance > len(found):
            raise source.error(f"there is no instance {self.instance}, only {len(found)}", 1)
        name, line, capacity, sizes = found[self.instance - 1]
        source.note(f"Instance {self.instance} of {len(found)}: {name}")
        # Decimal sizes may fill a bin exactly, which only whole numbers can show.
        for scale in 10 ** np.arange(6):
            scaled = scale * np.append(sizes, capacity)
            if scaled[-1] <= MAX_CAPACITY and np.abs(scaled - np.rint(scaled)).max() < 1e-9:
                return Items(round(scaled[-1]), np.rint(scaled[:-1]).astype(np.int64))
        raise source.error("the sizes have too many decimals for the knapsack's table", line)


@cutprice.hookimpl
def cutprice_readers():
    return [OrLibrary()]
