"""Methods that find designs and bounds. They never price what a user sees."""
