"""`--debug`: checks on a plugin's components while they work."""

from cutprice.search.debug.debugger import Debugger

__all__ = ["Debugger"]
