"""Mathematical programs: arrays and callables in; solutions, duals and residuals out.

This package is internal. Its names may change in any release.
"""
