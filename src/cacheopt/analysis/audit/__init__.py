"""`audit`: the least bill for a request log, beside each policy's. Start reading at `auditing`."""
