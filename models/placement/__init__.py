"""Formulations of `placement`. They share `core`, and differ in how they state the square of a load."""
