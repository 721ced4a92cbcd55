"""An audit from end to end: findings, a recommendation, and the record that a report is made of."""
