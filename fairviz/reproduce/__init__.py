"""The experiments of Laclau, Redko, Choudhary and Largeron (2021), in pieces that are kept."""
