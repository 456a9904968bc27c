"""Lazy clause generation (Ohrimenko, Stuckey and Codish): search that learns from failure."""
