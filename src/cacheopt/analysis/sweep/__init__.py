"""`sweep`: many instance files and methods into one CSV."""
