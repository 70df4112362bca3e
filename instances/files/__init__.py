"""Reading files as people save them. This package knows no problem."""
