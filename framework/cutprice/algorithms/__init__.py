"""Cut selection, deep separation and dual smoothing, free of any solver."""
