"""The parts of reading the weather: cells, tables, records, roses, and their grouping into cases."""
