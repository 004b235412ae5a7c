"""The only part of cutprice that imports PySCIPOpt."""
