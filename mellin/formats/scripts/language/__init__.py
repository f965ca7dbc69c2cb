"""The part of Mathematica's language in which families are built, and what is known of the rest."""
