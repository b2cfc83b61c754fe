"""Users' own tables, in text files and in workbooks."""
