"""Studies. `ledger` and `account` are pure; the other modules add the database."""
