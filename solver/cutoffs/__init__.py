"""The published strategies, each as its paper gives it."""
