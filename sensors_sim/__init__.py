"""A seeded disaster with its own ground truth, which the planner hears of only through MQTT."""
