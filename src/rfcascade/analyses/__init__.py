"""The questions asked of a chain or a measurement. Each one that concerns a chain is a call of the engine."""
