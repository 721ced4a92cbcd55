"""Built-in and supplied models behind one interface, their candidates and their lists."""
