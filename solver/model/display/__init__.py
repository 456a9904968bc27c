"""How an instance's plans are shown: roles, tags, labels and views. The search reads none of it."""
