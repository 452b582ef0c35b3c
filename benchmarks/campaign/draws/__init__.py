"""Random problems. Each draw gives the text that states a thing to nvmodels, and the judge's own definition of it."""
