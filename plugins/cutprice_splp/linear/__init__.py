"""What the two linear formulations share: the site variables, and the components on them."""
