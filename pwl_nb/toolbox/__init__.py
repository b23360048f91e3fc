"""Reading tables, saving, plots and the report."""
