from cutprice.kernels import kernel

__all__ = ["kernel"]
