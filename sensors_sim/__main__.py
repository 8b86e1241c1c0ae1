from sensors_sim.cli import app

app(prog_name="relief-sim")
