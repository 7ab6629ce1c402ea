"""Makes the HTML book live: the runtime, what each page asks of it, and the scripts in `page/`."""
