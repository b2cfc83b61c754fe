"""The one table, and the one reading of the tables and layers that users bring."""
