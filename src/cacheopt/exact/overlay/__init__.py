"""What `solve` does for `overlay`: a recurrence on trees, and cutting planes on other graphs."""
