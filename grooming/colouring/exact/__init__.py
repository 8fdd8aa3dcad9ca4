"""`--algorithm exact`: integer programs, solved by HiGHS from the best plan so far."""
