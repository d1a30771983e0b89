"""What a system is: frozen data, with no diagrams and no input or output."""
