"""Online and approximation algorithms, their guarantees and their adversaries.

An online algorithm is a class, which its problem's `play` hands one request at a time. An offline one is a
function from an instance to a plan. Either is given `seed` or `solver` if it has an argument of that name.
"""
