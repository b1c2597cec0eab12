"""The buttons. Each is a generator that yields what it needs of Excel, so it runs without Excel."""
