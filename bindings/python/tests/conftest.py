"""What all of the tests share."""
import signal

# A job in a shell's background inherits an ignored SIGINT, and the tests of Ctrl-C would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
