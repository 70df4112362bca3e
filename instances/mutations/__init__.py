"""Building blocks for changing instances, at random and towards simpler ones.

Each problem has a module `mutations` whose `SPACE` lists its generators and the parts of its instances.
A change need not keep an instance valid: the lab drops what does not load.
"""
