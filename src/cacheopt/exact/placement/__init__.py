"""What `solve` does for `placement`, and the exact methods that it is made of."""
