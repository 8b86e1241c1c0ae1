"""The running service: the clock, the Faust agents and the metrics."""
