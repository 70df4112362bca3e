"""The default method for `multicache`: branch and bound on a Lagrangian relaxation."""
