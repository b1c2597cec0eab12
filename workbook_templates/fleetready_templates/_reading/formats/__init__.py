"""One reader for each file format. All keep only filled cells, and lose no error or format."""
