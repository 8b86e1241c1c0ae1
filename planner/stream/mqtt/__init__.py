"""MQTT: connections, intake, publishing, the embedded broker and its credentials."""
