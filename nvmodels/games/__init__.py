"""Games: several newsvendors, and a rule that couples their demands."""
