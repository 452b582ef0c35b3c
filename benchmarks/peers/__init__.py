"""nvmodels beside its peers. They are the `peers` extra, and only the modules named after them import them."""
