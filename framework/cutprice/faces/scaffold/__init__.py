"""`cutprice new`: writing a plugin package that works as it stands."""

from cutprice.faces.scaffold.writing import write_plugin

__all__ = ["write_plugin"]
