"""The public functions. They work for every problem through its entry in the table of problems."""
