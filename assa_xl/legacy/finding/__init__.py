"""Finding each of our inputs in an original."""
