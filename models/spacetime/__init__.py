"""Three formulations of the Steiner arborescence in the space-time graph."""
