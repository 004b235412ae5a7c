"""The two formulations that SCIP solves, and the components on the sites that they share."""
