"""`audit`: what a request log had to cost, and what each policy pays. Start reading at `auditing`."""
