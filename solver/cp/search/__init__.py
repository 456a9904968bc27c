"""The depth-first driver, with its variable orders, value orders and restarts."""
