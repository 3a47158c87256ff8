"""What ``bezout analyze`` says about each kind of plant."""
