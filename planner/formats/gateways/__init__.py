"""Messages in other systems' formats. Each format is one function from a message to observations."""
