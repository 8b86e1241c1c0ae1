"""The log on Kafka: bridges write to it, and Faust workers fold it."""
