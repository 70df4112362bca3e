"""For each problem: its instance, plan, checker and generators. Also file readers and bundled examples."""
