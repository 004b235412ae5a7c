"""The betweenness model: x[k, ij] = 1 if node k lies between the ends of edge ij."""
