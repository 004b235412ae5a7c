"""The search for cuts of negative reduced cost, which is a max-cut problem."""
