"""Speed, memory and recovery figures. Run them with `make bench`, on an idle machine."""
