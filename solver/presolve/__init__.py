"""The structure of an instance, found once for every search and every input format."""
