"""How a best choice would change if a pair were forced, or a limit loosened."""
