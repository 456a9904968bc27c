"""The default strategy: decides which search runs next."""
