"""Problems, formulations, spaces, components and results: what a plugin is written against."""
