"""The statements of Li, Fu and Teo, section by section, each beside the program that it is held against."""
