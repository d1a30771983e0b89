"""The lines and bars that a chart shows, whether a terminal or a picture draws them."""
