"""`solve`, `check`, `generate` and `attach`, and their results. Only this floor picks back ends."""

from cutprice.calls.idle import idle_run
from cutprice.model.component import use_outside_solves

use_outside_solves(idle_run)
