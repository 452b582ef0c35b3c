"""A seeded campaign of random problems, each answer judged by brute force that shares no code with the solver.

`draws` builds each problem twice: as the Python text that a user would write, and as the plain definitions in `judge`.
"""
