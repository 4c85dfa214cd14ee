"""What the job is: what the client has, and which methods are in use."""
