"""The parts of the three formulations, and the components without which they are not complete."""
