"""Other people's methods, a module for each package."""
