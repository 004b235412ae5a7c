"""The ground floor: errors, options, kernels and the limits of time, memory and threads."""
