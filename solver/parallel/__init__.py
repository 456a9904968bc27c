"""One run of `auto` on several cores: a lane on each, in a process of its own, and the news between them."""
