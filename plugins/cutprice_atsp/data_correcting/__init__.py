"""The method `data-correcting` and its compiled search."""
