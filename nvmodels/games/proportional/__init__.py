"""Games in which the market's demand is split among the shops in proportion to their orders."""
