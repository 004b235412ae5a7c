"""What users meet: the command, bench, the plugin template and the ready-made components."""
