"""The experiments of Laclau, Redko, Choudhary and Largeron (2021), which resume where they stop."""
