"""Finding what is installed: hooks, the registry, settings, and the choice of a reader."""
