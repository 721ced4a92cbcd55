"""Write graphs and tables as files that other tools open."""
