"""`solve`, `check` and `generate`, and their result. Only this floor picks back ends."""
