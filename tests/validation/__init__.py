"""The comparisons of docs/validation.md. Each module computes one group, and its `report` yields titled tables."""
