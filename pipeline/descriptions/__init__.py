"""Plain descriptions of tables, plots and parts, which the kinds give and the reports, studies and export use."""
