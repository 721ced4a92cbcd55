"""An audit from end to end: findings, advice, and the report that is made of them."""
