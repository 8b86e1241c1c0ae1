"""The running service: MQTT, the event log, the Faust agents and the clock."""
