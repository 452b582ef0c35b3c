"""The lowest expectation over a set of laws: for each kind of set, a direct method and its explicit program."""
