"""The paper's mathematics."""
