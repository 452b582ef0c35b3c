"""Models: what an order earns at each demand."""
